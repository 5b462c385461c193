#include "analysis/run_studies/threshold/bracketing.hpp"

#include <algorithm>
#include <cmath>

namespace episweep {
namespace {

constexpr double band_bottom = -0.25;
constexpr double band_top = 0.9;
constexpr double extinct = -3;  // stand-ins for a growth that cannot be measured
constexpr double runaway = 2;

/// Such an outbreak may have filled the system, and then its growth says nothing.
bool runs_away(const Round& round, const Curve& curve) {
  for (std::size_t t = 0; t < curve.size(); ++t) {
    if (curve[t].infected > 4 * (1.0 + round.times[t]) * curve.front().infected) return true;
  }
  return false;
}

/// Over the last octave.
double growth(const Round& round, const Curve& curve) {
  const std::size_t last = curve.size() - 1;
  const double slope = local_slope(round.times[last - 2], curve[last - 2].infected,
                                   round.times[last], curve[last].infected);
  if (runs_away(round, curve)) return runaway;
  return std::isnan(slope) ? extinct : std::clamp(slope, extinct, runaway);
}

/// Where a growth that rises through `growths` passes `level`, between the places `after` - 1 and
/// `after`. Beyond the ends, it is taken to cross the whole band in the length of the round.
double crossing(const std::vector<double>& growths, std::size_t after, double level) {
  const auto last = static_cast<double>(growths.size() - 1);
  const auto beyond = [&](double end) {
    return last * std::clamp((level - end) / (band_top - band_bottom), -1.0, 1.0);
  };
  if (after == 0) return beyond(growths.front());
  if (after == growths.size()) return last + beyond(growths.back());
  return static_cast<double>(after) -
         (growths[after] - level) / (growths[after] - growths[after - 1]);
}

}  // namespace

std::vector<double> Bracket::values(std::size_t count) const {
  std::vector<double> all(count, high);
  for (std::size_t i = 0; i + 1 < count; ++i) {
    all[i] = low + width() * static_cast<double>(i) / static_cast<double>(count - 1);
  }
  return all;
}

Bracket Bracket::part(double centre, double wanted_width) const {
  const double size = std::max(wanted_width, 1e-6 * width());  // keeps the values distinct
  if (size >= width()) return *this;
  if (centre - size / 2 <= low) return {low, low + size};
  if (centre + size / 2 >= high) return {high - size, high};
  return {centre - size / 2, centre + size / 2};
}

Bracketing narrow_bracket(const Spreading& spreading, const Bracket& limits, bool rising) {
  // Work from the least active value to the most.
  Curves curves = spreading.mean();
  std::vector<double> values = spreading.round.values;
  if (!rising) {
    std::reverse(curves.begin(), curves.end());
    std::reverse(values.begin(), values.end());
  }
  std::vector<double> growths;
  growths.reserve(curves.size());
  for (const Curve& curve : curves) growths.push_back(growth(spreading.round, curve));

  // The band ends at the first value above it, and starts at the last one below it before that.
  std::size_t top = 0;
  while (top < growths.size() && growths[top] <= band_top) ++top;
  std::size_t bottom = top;
  while (bottom > 0 && growths[bottom - 1] >= band_bottom) --bottom;

  Bracketing found;
  const auto is_limit = [&](double value) { return value == limits.low || value == limits.high; };
  if (top == 0 && is_limit(values.front())) {
    found.verdict = runs_away(spreading.round, curves.front())
                        ? Bracketing::Verdict::all_running_away
                        : Bracketing::Verdict::all_growing;
  } else if (bottom == growths.size() && is_limit(values.back())) {
    found.verdict = Bracketing::Verdict::all_dying;
  }

  double from = crossing(growths, bottom, band_bottom);
  double to = crossing(growths, top, band_top);
  if (top - bottom < 2 && bottom > 0 && top < growths.size()) {
    found.resolved = false;
    from = static_cast<double>(bottom - 1);
    to = static_cast<double>(top);
  }
  const auto last = static_cast<double>(values.size() - 1);
  const double spacing = (values.back() - values.front()) / last;
  const auto value_at = [&](double place) {
    return std::clamp(values.front() + place * spacing, limits.low, limits.high);
  };
  found.next = limits.part((value_at(from) + value_at(to)) / 2,
                           std::max(std::abs(value_at(to) - value_at(from)), std::abs(spacing)));
  // Rounding must not leave a bracket a hair short of a limit.
  if (found.next.low - limits.low < found.next.width() / 100) found.next.low = limits.low;
  if (limits.high - found.next.high < found.next.width() / 100) found.next.high = limits.high;
  found.survival = curves[std::lround(std::clamp((from + to) / 2, 0.0, last))].back().survival;
  return found;
}

}  // namespace episweep
