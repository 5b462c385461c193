#include "engine/base/slurm_time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/base/text.hpp"

namespace episweep {

std::optional<double> read_slurm_time(std::string_view text) {
  constexpr std::array<double, 4> units{86'400, 3'600, 60, 1};
  const std::size_t dash = text.find('-');
  const bool has_days = dash != std::string_view::npos;
  std::vector<std::string_view> fields = split(text.substr(has_days ? dash + 1 : 0), ':');
  if (fields.size() > 3) return std::nullopt;
  if (has_days) fields.insert(fields.begin(), text.substr(0, dash));

  std::size_t unit = 0;
  if (!has_days) unit = fields.size() == 3 ? 1 : 2;
  double seconds = 0;
  for (const std::string_view field : fields) {
    const std::optional<double> amount = to_number(field);
    if (!amount || field.find_first_not_of("0123456789") != std::string_view::npos) {
      return std::nullopt;
    }
    seconds += *amount * units[unit++];
  }
  return seconds;
}

std::string slurm_time_text(double seconds) {
  const auto minutes = static_cast<std::int64_t>(std::clamp(std::ceil(seconds / 60), 1.0, 1e7));
  return fmt::format("{}:{:02}:00", minutes / 60, minutes % 60);
}

}  // namespace episweep
