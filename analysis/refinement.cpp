#include "analysis/refinement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>

#include "analysis/terminal/scale.hpp"
#include "engine/base/portable_math.hpp"
#include "engine/base/text.hpp"

namespace episweep {
namespace {

/// The shortest decimal that is within `tolerance` of a value.
double shortest_near(double value, double tolerance) {
  for (int digits = 1; digits < 17; ++digits) {
    const double rounded = to_number(fmt::format("{:.{}g}", value, digits)).value_or(value);
    if (std::abs(rounded - value) <= tolerance) return rounded;
  }
  return value;
}

/// How many values fit between two others.
double room_between(double low, double high, bool integer) {
  constexpr double finest = 1e-9;
  return (high - low) / (integer ? 1 : finest * std::max(std::abs(low), std::abs(high))) - 1;
}

void cut(double low, double high, std::size_t count, bool integer, bool logarithmic,
         std::vector<double>& values) {
  const auto at = [&](std::size_t i) {
    const double part = static_cast<double>(i) / static_cast<double>(count + 1);
    return logarithmic ? low * portable::exp(part * portable::log(high / low))
                       : low + part * (high - low);
  };
  double last = low;
  for (std::size_t i = 1; i <= count; ++i) {
    const double value = shortest_near(at(i), (at(i) - at(i - 1)) / 12);
    last = integer
               ? std::clamp(std::round(value), last + 1, high - static_cast<double>(count + 1 - i))
               : value;
    values.push_back(last);
  }
}

}  // namespace

std::vector<double> changes_along(std::span<const double> means, std::size_t length,
                                  std::size_t stride) {
  std::vector<double> changes(length - 1);
  for (std::size_t i = 0; i < means.size(); ++i) {
    const std::size_t gap = i / stride % length;
    if (gap == changes.size()) continue;
    const double change = means[i + stride] - means[i];
    if (std::isfinite(change)) changes[gap] += change * change;
  }
  const double lines = static_cast<double>(means.size()) / static_cast<double>(length);
  for (double& change : changes) change = std::sqrt(change / lines);
  return changes;
}

std::vector<double> values_between(std::span<const double> values, std::span<const double> changes,
                                   std::size_t count, bool integer) {
  std::vector<std::size_t> cuts(changes.size());
  std::priority_queue<std::pair<double, std::size_t>> gaps;  // by the change across each part
  const auto offer = [&](std::size_t gap) {
    const auto parts = static_cast<double>(cuts[gap] + 1);
    if (changes[gap] > 0 && room_between(values[gap], values[gap + 1], integer) >= parts) {
      gaps.emplace(changes[gap] / parts, gap);
    }
  };
  for (std::size_t gap = 0; gap < cuts.size(); ++gap) offer(gap);
  for (; count > 0 && !gaps.empty(); --count) {
    const std::size_t gap = gaps.top().second;
    gaps.pop();
    ++cuts[gap];
    offer(gap);
  }

  const bool logarithmic = is_logarithmic(values);
  std::vector<double> added;
  for (std::size_t gap = 0; gap < cuts.size(); ++gap) {
    cut(values[gap], values[gap + 1], cuts[gap], integer, logarithmic, added);
  }
  return added;
}

}  // namespace episweep
