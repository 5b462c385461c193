#include "engine/base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>

#include "engine/base/error.hpp"
#include "engine/base/slurm_time.hpp"
#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

constexpr double minute = 60;
constexpr double hour = 60 * minute;
constexpr double day = 24 * hour;
constexpr double longest_duration = 3650 * day;

template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::string with_points(std::string_view text) {
  std::string changed(text);
  std::replace(changed.begin(), changed.end(), ',', '.');
  return changed;
}

InputError decimal_comma(std::string_view text, std::string_view where) {
  return InputError{
      fmt::format("{}: {} has a decimal comma; write {}, and no separator between thousands", where,
                  in_quotes(text), with_points(text))};
}

/// Removes and returns the first `count` characters.
std::string_view take(std::string_view& text, std::size_t count) {
  const std::string_view start = text.substr(0, count);
  text.remove_prefix(start.size());
  return start;
}

std::optional<double> seconds_in(std::string_view unit) {
  struct Unit {
    std::string_view names;
    double seconds;
  };
  constexpr std::array<Unit, 5> units{{{"ms", 1e-3},
                                       {"s sec secs second seconds", 1},
                                       {"m min mins minute minutes", minute},
                                       {"h hr hrs hour hours", hour},
                                       {"d day days", day}}};
  for (const auto& [names, seconds] : units) {
    for (const std::string_view name : split(names, ' ')) {
      if (fold_name(unit) == name) return seconds;
    }
  }
  return std::nullopt;
}

/// "1h30m": amounts with their units, the largest first.
std::optional<double> spelt_duration(std::string_view text) {
  double total = 0;
  double last_unit = HUGE_VAL;
  do {
    const auto amount = to_number(take(text, text.find_first_not_of("0123456789.")));
    const auto unit = seconds_in(take(text, text.find_first_of("0123456789.,-")));
    if (!amount || !unit || *unit >= last_unit) return std::nullopt;
    total += *amount * *unit;
    last_unit = *unit;
  } while (!text.empty());
  return total;
}

/// Those of SLURM's forms that say what their first number counts.
std::optional<double> clock_duration(std::string_view text) {
  const bool has_days = text.find('-') != std::string_view::npos;
  if (!has_days && std::count(text.begin(), text.end(), ':') < 2) return std::nullopt;
  return read_slurm_time(text);
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view space = " \t\r\n";
  take(text, text.find_first_not_of(space));
  return text.substr(0, text.find_last_not_of(space) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  while (true) {
    pieces.push_back(take(text, text.find(separator)));
    if (text.empty()) return pieces;
    text.remove_prefix(1);
  }
}

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  return fmt::format("'{}{}'", shown, length < text.size() ? "..." : "");
}

std::string number_text(double value) {
  return fmt::format("{}", value + 0.0);  // the sum turns -0 into 0
}

std::optional<double> to_number(std::string_view text) {
  const std::optional<double> value = whole_text_as<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

double parse_number(std::string_view text, std::string_view where) {
  if (const std::optional<double> value = to_number(text)) return *value;
  if (to_number(with_points(text))) throw decimal_comma(text, where);
  throw InputError(
      fmt::format("{}: {} is not a finite number, such as 0.25 or 1e3", where, in_quotes(text)));
}

std::int64_t parse_integer(std::string_view text, std::int64_t min, std::int64_t max,
                           std::string_view where) {
  std::optional<std::int64_t> value = whole_text_as<std::int64_t>(text);
  if (!value) {
    if (!to_number(text) && to_number(with_points(text))) throw decimal_comma(text, where);
    const std::optional<double> real = to_number(text);
    if (real && *real == std::floor(*real) && std::abs(*real) < 0x1p53) {
      value = static_cast<std::int64_t>(*real);
    }
  }
  if (value && *value >= min && *value <= max) return *value;
  throw InputError(
      fmt::format("{}: {} is not a whole number from {} to {}", where, in_quotes(text), min, max));
}

double parse_duration(std::string_view text, std::string_view where) {
  text = trim(text);
  std::optional<double> seconds = spelt_duration(text);
  if (!seconds) seconds = clock_duration(text);
  if (!seconds) {
    if (spelt_duration(with_points(text))) throw decimal_comma(text, where);
    throw InputError(
        fmt::format("{}: {} is not a duration with units; write it as 90s, 5m, 1h30m, 2d, 8:00:00 "
                    "or 1-12:00:00",
                    where, in_quotes(text)));
  }
  if (*seconds <= 0 || *seconds > longest_duration) {
    throw InputError(
        fmt::format("{}: {} must be more than zero and at most ten years", where, in_quotes(text)));
  }
  return *seconds;
}

}  // namespace episweep
