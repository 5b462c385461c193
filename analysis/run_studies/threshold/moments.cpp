#include "analysis/run_studies/threshold/moments.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace episweep {
namespace {

constexpr double least_survival = 0.03;
constexpr double least_survivors = 3;

/// The variance among the survivors of one step, averaged over the steps.
double variance_within_steps(std::span<const Instant> steps, double runs) {
  double sum = 0;
  double weight = 0;
  for (const Instant& step : steps) {
    const double survivors = step.survival * runs;
    sum += (step.infected_squared - step.infected * step.infected / step.survival) * survivors /
           (survivors - 1);
    weight += step.survival;
  }
  return sum / weight;
}

}  // namespace

double Moments::variability() const {
  return mean > 0 ? std::sqrt(variance) / mean : 0;
}

double Moments::susceptibility_per_agent() const {
  return mean > 0 ? variance / mean : 0;
}

Moments Scan::Sums::moments() const {
  if (survival == 0) return {};
  const double mean = density / survival;
  return {mean, square / survival - mean * mean};
}

Scan::Scan(const Spreading& spreading, bool halved)
    : values_(spreading.round.values),
      blocks_(spreading.blocks.size()),
      sums_(values_.size(), std::vector<Sums>(blocks_)),
      drifts_(values_.size()) {
  const double runs = static_cast<double>(blocks_) * spreading.round.replicas;
  const Curves curves = spreading.mean();
  for (std::size_t v = 0; v < values_.size(); ++v) {
    const Curve& curve = curves[v];
    const auto has_enough = [&](const Instant& step) {
      return step.survival >= std::max(least_survival, least_survivors / runs);
    };
    std::size_t end = std::find_if_not(curve.begin(), curve.end(), has_enough) - curve.begin();
    if (halved) end = (end + 1) / 2;
    const std::size_t first = end / 2;

    for (std::size_t block = 0; block < blocks_; ++block) {
      Sums& sums = sums_[v][block];
      for (const Instant& step :
           std::span(spreading.blocks[block][v]).subspan(first, end - first)) {
        sums.survival += step.survival;
        sums.density += step.infected;
        sums.square += step.infected_squared;
      }
    }
    // A density that is still falling is no fluctuation, and would make a peak of its own.
    if (end - first < 2) continue;
    drifts_[v] =
        at(v).variance - variance_within_steps(std::span(curve).subspan(first, end - first), runs);
  }
}

Moments Scan::at(std::size_t value) const {
  std::vector<std::size_t> all(blocks_);
  std::iota(all.begin(), all.end(), 0);
  return at(value, all);
}

Moments Scan::at(std::size_t value, std::span<const std::size_t> picks) const {
  Sums total;
  for (const std::size_t block : picks) {
    total.survival += sums_[value][block].survival;
    total.density += sums_[value][block].density;
    total.square += sums_[value][block].square;
  }
  Moments moments = total.moments();
  moments.variance = std::max(moments.variance - drifts_[value], 0.0);
  return moments;
}

}  // namespace episweep
