#include "engine/job/job_range.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>

#include "engine/base/error.hpp"
#include "engine/base/portable_math.hpp"
#include "engine/base/text.hpp"
#include "engine/job/job.hpp"

namespace episweep {
namespace {

__extension__ using Digits = __int128;

/// Leaves room to multiply by a number of points.
constexpr Digits most_digits = Digits{1'000'000'000'000'000} * 1'000'000'000'000'000;

/// digits * 10^exponent
struct Decimal {
  Digits digits = 0;
  int exponent = 0;
};

/// The shortest decimal that rounds to the value, which is what its author typed.
Decimal decimal_of(double value) {
  const std::string text = number_text(std::abs(value));
  const std::size_t e = text.find('e');
  Decimal decimal{.exponent = e == std::string::npos ? 0 : std::stoi(text.substr(e + 1))};
  bool after_point = false;
  for (const char c : text.substr(0, e)) {
    if (c != '.') decimal.digits = decimal.digits * 10 + (c - '0');
    if (after_point) --decimal.exponent;
    after_point = after_point || c == '.';
  }
  if (value < 0) decimal.digits = -decimal.digits;
  return decimal;
}

/// The double nearest to digits / divisor * 10^exponent, where one division is sure to give it and
/// would give the same if the quotient were first cut off after 20 digits.
std::optional<double> quick_quotient(Digits digits, Digits divisor, int exponent) {
  constexpr Digits exact = Digits{1} << 53;
  for (; exponent < 0 && divisor < exact; ++exponent) divisor *= 10;
  for (; exponent > 0 && digits < exact && digits > -exact; --exponent) digits *= 10;
  if (digits >= exact || digits <= -exact || divisor >= exact) return std::nullopt;
  const auto top = static_cast<double>(static_cast<std::int64_t>(digits));
  const auto bottom = static_cast<double>(static_cast<std::int64_t>(divisor));
  const double quotient = top / bottom;
  const double remainder = std::fma(-quotient, bottom, top);  // exact, on every machine
  const double gap = std::abs(quotient - std::nextafter(quotient, 0.0));
  if (std::abs(remainder) > 0.499 * gap * bottom) return std::nullopt;
  return quotient;
}

double nearest_double(Digits digits, int exponent) {
  if (const std::optional<double> value = quick_quotient(digits, 1, exponent)) return *value;
  return to_number(fmt::format("{}e{}", digits, exponent)).value_or(0);  // 0 if it underflows
}

bool is_long(Digits digits) {
  return digits >= most_digits || digits <= -most_digits;
}

/// A range's three numbers as multiples of one power of ten.
struct Aligned {
  Digits from, to, step;
  int exponent;
};

Aligned align(const Range& range) {
  std::array numbers{decimal_of(range.from), decimal_of(range.to),
                     decimal_of(range.step.value_or(0))};
  int exponent = 400;
  for (const Decimal& number : numbers) {
    if (number.digits != 0) exponent = std::min(exponent, number.exponent);
  }
  for (Decimal& number : numbers) {
    for (; number.exponent > exponent; --number.exponent) {
      number.digits *= 10;
      if (is_long(number.digits)) {
        throw InputError("the range spans more than 30 digits; use count with scale = \"log\"");
      }
    }
  }
  return {numbers[0].digits, numbers[1].digits, numbers[2].digits, exponent};
}

std::vector<double> by_step(const Range& range) {
  if (*range.step <= 0) {
    throw InputError(fmt::format("step = {} does not go forward; use a step above 0", *range.step));
  }
  const auto [from, to, step, exponent] = align(range);
  const Digits steps = (to - from) / step;
  if (steps >= Digits{max_points}) {
    throw InputError(fmt::format("the range has {} points, and the limit is {}; use a larger step",
                                 steps + 1, max_points));
  }
  if (from + steps * step != to) {
    throw InputError(fmt::format(
        "step = {} does not divide the range from {} to {}; end it at {} or {}, or give a count",
        *range.step, range.from, range.to, nearest_double(from + steps * step, exponent),
        nearest_double(from + (steps + 1) * step, exponent)));
  }
  std::vector<double> values;
  for (Digits at = from; at <= to; at += step) values.push_back(nearest_double(at, exponent));
  return values;
}

std::vector<double> by_count(const Range& range) {
  const Aligned ends = align(range);
  const Digits gaps = range.count - 1;
  std::vector<double> values;
  for (Digits i = 0; i <= gaps; ++i) {
    Decimal sum{ends.from * (gaps - i) + ends.to * i, ends.exponent};
    if (const std::optional<double> value = quick_quotient(sum.digits, gaps, sum.exponent)) {
      values.push_back(*value);
      continue;
    }
    // Long division, until it comes out even or has far more digits than a double.
    while (sum.digits % gaps != 0 && !is_long(sum.digits)) {
      sum = {sum.digits * 100'000, sum.exponent - 5};
    }
    values.push_back(nearest_double(sum.digits / gaps, sum.exponent));
  }
  return values;
}

std::vector<double> by_ratio(const Range& range, bool integer) {
  if (range.from < 1e-300 || range.to > 1e300) {
    throw InputError(
        "a range with scale = \"log\" must lie between 1e-300 and 1e300; start above 0");
  }
  const double start = portable::log(range.from);
  const double span = portable::log(range.to) - start;
  const auto gaps = static_cast<double>(range.count - 1);
  std::vector<double> values{range.from};
  for (std::size_t i = 1; i + 1 < range.count; ++i) {
    const double value = portable::exp(start + span * static_cast<double>(i) / gaps);
    // The rounding turns 0.010000000000000004 into the 0.01 that was meant.
    values.push_back(integer ? std::round(value)
                             : to_number(fmt::format("{:.11e}", value)).value());
  }
  values.push_back(range.to);
  return values;
}

std::vector<double> expand(const Range& range, bool integer) {
  if (range.to < range.from) {
    throw InputError(
        fmt::format("the range runs backward, from {} to {}; swap its ends", range.from, range.to));
  }
  if (range.step) return by_step(range);
  if (range.count < 2 || range.count > max_points) {
    throw InputError(fmt::format("count must be from 2 to {}", max_points));
  }
  return range.logarithmic ? by_ratio(range, integer) : by_count(range);
}

}  // namespace

std::vector<double> values_of(const Range& range, bool integer, std::string_view where) {
  try {
    return expand(range, integer);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", where, error.what()));
  }
}

std::optional<Range> range_of(const std::vector<double>& values, bool integer) {
  if (values.size() < 2) return std::nullopt;
  try {
    const Range even{.from = values.front(), .to = values.back(), .count = values.size()};
    Range other = even;
    other.logarithmic = true;
    if (expand(even, integer) != values) {
      return expand(other, integer) == values ? std::optional(other) : std::nullopt;
    }
    // A step reads better than a count, where it is a decimal that ends.
    const Aligned ends = align({.from = even.from, .to = even.to, .step = values[1]});
    const Digits step = ends.step - ends.from;
    other = {.from = even.from, .to = even.to, .step = nearest_double(step, ends.exponent)};
    const bool divides = ends.from + step * Digits{values.size() - 1} == ends.to;
    return divides && expand(other, integer) == values ? other : even;
  } catch (const InputError&) {
    return std::nullopt;  // the values descend, or start at 0 and are not evenly spaced
  }
}

}  // namespace episweep
