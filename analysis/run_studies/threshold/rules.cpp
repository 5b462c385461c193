#include "analysis/run_studies/threshold/rules.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "analysis/regression.hpp"

namespace episweep {
namespace {

constexpr double none = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t octave = 2;       // places on a time ladder
constexpr double parabola_reach = 0.5;  // as a change of the local slope

template <class Quantity>
double slope_between(const Round& round, const Curve& curve, std::size_t first, std::size_t last,
                     Quantity quantity) {
  return local_slope(round.times[first], std::invoke(quantity, curve[first]), round.times[last],
                     std::invoke(quantity, curve[last]));
}

/// The trend of the local slope. Off the threshold it drifts as t^(1/nu), with nu between 1 and 1.8
/// in the usual classes, so sqrt t is a fair ruler; at the threshold any ruler gives zero.
double bend(const Round& round, const Curve& curve, std::size_t last) {
  std::vector<double> ruler;
  std::vector<double> slopes;
  for (std::size_t t = last - 3 * octave; t < last; ++t) {
    ruler.push_back(std::sqrt(round.times[t + 1]));
    slopes.push_back(slope_between(round, curve, t, t + 1, &Instant::infected));
  }
  return fit_line(ruler, slopes).slope;
}

/// A property of the curves as a function of the parameter, from the values that have it.
std::optional<Parabola> across_values(const Round& round, const Curves& curves,
                                      const std::function<double(const Curve&)>& property) {
  std::vector<double> values;
  std::vector<double> properties;
  std::vector<double> weights;
  std::size_t distinct = 0;
  for (std::size_t v = 0; v < curves.size(); ++v) {
    const double found = property(curves[v]);
    if (std::isnan(found)) continue;
    if (values.empty() || round.values[v] > values.back()) ++distinct;
    values.push_back(round.values[v]);
    weights.push_back(round.weight(v));
    properties.push_back(found);
  }
  if (distinct < 3) return std::nullopt;
  return fit_parabola(values, properties, weights);
}

std::optional<Reading> by_local_slope(const Round& round, const Curves& curves, std::size_t last,
                                      std::optional<double> theta) {
  const auto slopes = [&](std::size_t octaves, auto quantity) {
    return across_values(round, curves, [&](const Curve& curve) {
      return slope_between(round, curve, last - octaves * octave, last, quantity);
    });
  };
  const std::optional<Parabola> growth = slopes(1, &Instant::infected);
  std::optional<Parabola> excess = growth;
  if (!theta) {
    excess = across_values(round, curves, [&](const Curve& at) { return bend(round, at, last); });
  }
  if (!growth || !excess) return std::nullopt;
  excess->level -= theta.value_or(0);

  // Deep in the active phase the slope levels off too, but there the bend falls with activity.
  if (excess->slope * tilt(curves) <= 0) return std::nullopt;

  const double threshold = excess->root();
  const auto there = [&](const std::optional<Parabola>& fit) {
    return fit ? (*fit)(threshold) : none;
  };
  const std::optional<Parabola> edge =
      across_values(round, curves, [&](const Curve& curve) { return curve[last].reached_edge; });
  const std::optional<Parabola> crowding = across_values(round, curves, [&](const Curve& curve) {
    return curve[last].infected / curve[last].survival;
  });
  return Reading{.threshold = threshold,
                 .theta = there(slopes(2, &Instant::infected)),
                 .delta = -there(slopes(2, &Instant::survival)),
                 .z = there(slopes(2, &Instant::spread)),
                 .reached_edge = std::clamp(there(edge), 0.0, 1.0),
                 .scale = 1 / std::abs(growth->slope),
                 .crowding = there(crowding)};
}

/// A parabola is good only near the threshold, so far values are dropped, one at a time.
std::optional<Reading> by_nearest_values(Round round, Curves curves, std::size_t last,
                                         std::optional<double> theta) {
  while (true) {
    const std::optional<Reading> reading = by_local_slope(round, curves, last, theta);
    if (!reading || curves.size() == 3) return reading;
    const double below = reading->threshold - round.values.front();
    const double above = round.values.back() - reading->threshold;
    if (std::max(below, above) <= parabola_reach * reading->scale) return reading;
    const auto farthest = static_cast<std::ptrdiff_t>(below > above ? 0 : curves.size() - 1);
    round.values.erase(round.values.begin() + farthest);
    if (!round.weights.empty()) round.weights.erase(round.weights.begin() + farthest);
    curves.erase(curves.begin() + farthest);
  }
}

std::optional<Reading> by_best_r2(const Round& round, const Curves& curves, std::size_t last) {
  const std::vector<double> times(round.times.data(), round.times.data() + last + 1);
  const auto law = [&](const Curve& curve, auto quantity) {
    std::vector<double> series(times.size());
    for (std::size_t t = 0; t <= last; ++t) series[t] = std::invoke(quantity, curve[t]);
    return fit_power_law(times, series).value_or(PowerLaw{none, none});
  };
  std::optional<std::size_t> best;
  PowerLaw leader;
  for (std::size_t v = 0; v < curves.size(); ++v) {
    const PowerLaw growth = law(curves[v], &Instant::infected);
    const bool candidate = curves[v][last].infected > 0 && growth.determination > 0;
    if (candidate && fits_better(growth, leader)) {
      best = v;
      leader = growth;
    }
  }
  if (!best) return std::nullopt;
  const Curve& curve = curves[*best];
  return Reading{.threshold = round.values[*best],
                 .theta = leader.exponent,
                 .delta = -law(curve, &Instant::survival).exponent,
                 .z = law(curve, &Instant::spread).exponent,
                 .reached_edge = curve[last].reached_edge,
                 .crowding = curve[last].infected / curve[last].survival};
}

}  // namespace

std::optional<Reading> read_threshold(const Round& round, const Curves& curves, std::size_t last,
                                      const Method& method) {
  return method.rule == Method::Rule::best_r2
             ? by_best_r2(round, curves, last)
             : by_nearest_values(round, curves, last, method.theta);
}

}  // namespace episweep
