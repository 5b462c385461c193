#include "analysis/run_studies/threshold/spreading.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "engine/base/portable_math.hpp"

namespace episweep {

Curves Spreading::mean() const {
  std::vector<std::size_t> all(blocks.size());
  std::iota(all.begin(), all.end(), 0);
  return mean(all);
}

Curves Spreading::mean(std::span<const std::size_t> picks) const {
  const double weight = 1 / static_cast<double>(picks.size());
  Curves means(round.values.size(), Curve(round.times.size()));
  for (const std::size_t block : picks) {
    for (std::size_t v = 0; v < means.size(); ++v) {
      for (std::size_t t = 0; t < means[v].size(); ++t) {
        const Instant& part = blocks[block][v][t];
        Instant& sum = means[v][t];
        sum.infected += weight * part.infected;
        sum.survival += weight * part.survival;
        sum.located += weight * part.located;
        sum.squared_distance += weight * part.squared_distance;
        sum.reached_edge += weight * part.reached_edge;
        sum.infected_squared += weight * part.infected_squared;
      }
    }
  }
  return means;
}

Spreading join(const Spreading& first, const Spreading& second) {
  Spreading both{{.times = first.round.times, .blocks = first.round.blocks},
                 std::vector<Curves>(first.blocks.size())};
  std::vector<double>& values = both.round.values;
  for (const Spreading* part : {&first, &second}) {
    for (std::size_t v = 0; v < part->round.values.size(); ++v) {
      const double value = part->round.values[v];
      const auto place = std::upper_bound(values.begin(), values.end(), value) - values.begin();
      values.insert(values.begin() + place, value);
      both.round.weights.insert(both.round.weights.begin() + place, part->round.weight(v));
      for (std::size_t b = 0; b < both.blocks.size(); ++b) {
        both.blocks[b].insert(both.blocks[b].begin() + place, part->blocks[b][v]);
      }
    }
  }
  return both;
}

std::vector<std::uint32_t> time_ladder(std::uint32_t steps) {
  std::vector<std::uint32_t> times;
  double time = steps;
  while (time >= 0.5) {
    times.push_back(static_cast<std::uint32_t>(std::lround(time)));
    time /= std::numbers::sqrt2;
  }
  times.push_back(0);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  std::reverse(times.begin(), times.end());
  return times;
}

double local_slope(double early_time, double early, double late_time, double late) {
  if (early <= 0 || late <= 0) return std::numeric_limits<double>::quiet_NaN();
  return portable::log(late / early) / portable::log(late_time / early_time);
}

double tilt(const Curves& curves) {
  const auto size = [](const Curve& curve) {
    double sum = 0;
    for (const Instant& instant : curve) sum += instant.infected;
    return sum;
  };
  return portable::log(size(curves.back()) / size(curves.front()));
}

}  // namespace episweep
