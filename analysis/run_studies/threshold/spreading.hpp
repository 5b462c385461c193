#pragma once

// A spreading experiment: many outbreaks from one seed, at a few values of one parameter.
// Grassberger and de la Torre, "Reggeon field theory (Schlögl's first model) on a lattice".

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace episweep {

/// What to run. Blocks are independent of each other and of every other round's; within a block,
/// the values share their random numbers.
struct Round {
  std::uint32_t number = 0;            ///< its place in the search
  std::vector<double> values{};        ///< ascending
  std::vector<std::uint32_t> times{};  ///< the steps of interest, ascending from 0 to the last
  std::uint32_t blocks = 1;
  std::uint32_t replicas = 1;  ///< in each block

  /// The replicas of each value in place of that, where rounds have been joined.
  std::vector<double> weights{};

  double weight(std::size_t value) const { return weights.empty() ? replicas : weights[value]; }
  std::uint32_t steps() const { return times.back(); }
};

/// Means at one time over all the runs, those that have died out included.
struct Instant {
  double infected = 0;
  double survival = 0;
  double located = 0;           ///< the share of runs that have a distance from their seed
  double squared_distance = 0;  ///< counting 0 for the others
  double reached_edge = 0;
  double infected_squared = 0;  ///< only for the rules that seek a peak

  double spread() const { return located > 0 ? squared_distance / located : 0; }
};

/// An instant for each of a round's times.
using Curve = std::vector<Instant>;

/// A curve for each of a round's values.
using Curves = std::vector<Curve>;

struct Spreading {
  Round round;
  std::vector<Curves> blocks;

  Curves mean() const;

  /// The mean over these blocks, which may repeat.
  Curves mean(std::span<const std::size_t> picks) const;
};

/// The values of two rounds as one round. They must have the same times and as many blocks.
Spreading join(const Spreading& first, const Spreading& second);

/// Step 0, then times half an octave apart that end at `steps`.
std::vector<std::uint32_t> time_ladder(std::uint32_t steps);

/// The slope of ln y on ln t between two points; NaN unless both y are positive.
double local_slope(double early_time, double early, double late_time, double late);

/// The logarithm of how much larger outbreaks are at the highest value than at the lowest.
double tilt(const Curves& curves);

}  // namespace episweep
