#pragma once

// The fluctuations of the order parameter rho, at each of a round's values.

#include <cstddef>
#include <span>
#include <vector>

#include "analysis/run_studies/threshold/spreading.hpp"

namespace episweep {

/// The mean and the variance of rho.
struct Moments {
  double mean = 0;
  double variance = 0;

  // These are 0 where there is no disease.
  double variability() const;
  double susceptibility_per_agent() const;

  double ratio() const { return 1 + variance / (mean * mean); }
};

/// A round that has a single time holds the moments as they are. One that has every step holds runs
/// that may die, and the quasi-stationary state is the limit of the state of those that survive.
/// So each value is then averaged over its survivors, in the latter half of the time for which it
/// has enough of them.
class Scan {
 public:
  /// With `halved`, the survivors are averaged as if the runs were half as long.
  explicit Scan(const Spreading& spreading, bool halved = false);

  const std::vector<double>& values() const { return values_; }
  std::size_t blocks() const { return blocks_; }

  Moments at(std::size_t value) const;

  /// From these blocks, which may repeat.
  Moments at(std::size_t value, std::span<const std::size_t> picks) const;

 private:
  /// Over the steps that are averaged.
  struct Sums {
    double survival = 0;
    double density = 0;
    double square = 0;

    Moments moments() const;
  };

  std::vector<double> values_;
  std::size_t blocks_;
  std::vector<std::vector<Sums>> sums_;  // by value, then block
  std::vector<double> drifts_;           // the part of each variance that lies between the steps
};

}  // namespace episweep
