#pragma once

// The values of a range. They are worked out in decimal, as they were typed, so that 0 to 0.8 by
// 0.004 has both its ends and holds the very double that a job would get from "0.012".

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace episweep {

struct Range {
  double from = 0;
  double to = 0;
  std::optional<double> step{};  ///< if absent, `count` holds
  std::size_t count = 0;
  bool logarithmic = false;  ///< with `count`: equal ratios, rounded to 12 digits
};

/// For an `integer` parameter, a logarithmic range is rounded to whole numbers.
/// Throws InputError, whose message starts with `where`.
std::vector<double> values_of(const Range& range, bool integer, std::string_view where);

/// A range that gives exactly these values, if a short search finds one.
std::optional<Range> range_of(const std::vector<double>& values, bool integer);

}  // namespace episweep
