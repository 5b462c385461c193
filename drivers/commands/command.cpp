#include "drivers/commands/command.hpp"

#include <utility>

#include "engine/base/text.hpp"

namespace episweep {

Arguments::Arguments(Values values) : values_(std::move(values)) {}

bool Arguments::has(std::string_view name) const {
  return values_.contains(name);
}

std::optional<std::string> Arguments::text(std::string_view name) const {
  const std::vector<std::string> given = list(name);
  if (given.empty()) return std::nullopt;
  return given.back();
}

std::vector<std::string> Arguments::list(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::vector<std::string>{} : found->second;
}

std::optional<std::int64_t> Arguments::integer(std::string_view name, std::int64_t min,
                                               std::int64_t max) const {
  const std::optional<std::string> given = text(name);
  if (!given) return std::nullopt;
  return parse_integer(*given, min, max, name);
}

std::optional<double> Arguments::number(std::string_view name) const {
  const std::optional<std::string> given = text(name);
  if (!given) return std::nullopt;
  return parse_number(*given, name);
}

std::optional<double> Arguments::duration(std::string_view name) const {
  const std::optional<std::string> given = text(name);
  if (!given) return std::nullopt;
  return parse_duration(*given, name);
}

}  // namespace episweep
