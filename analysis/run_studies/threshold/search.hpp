#pragma once

// The search for one threshold. Each round follows from those before it and from nothing else, so
// a search that is started again asks for the same rounds.

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "analysis/run_studies/threshold/estimate.hpp"
#include "analysis/run_studies/threshold/peak.hpp"

namespace episweep {

/// The independent parts of a round whose errors are wanted.
inline constexpr std::uint32_t threshold_blocks = 20;

constexpr std::uint32_t per_block(std::uint32_t replicas) {
  return (replicas + threshold_blocks - 1) / threshold_blocks;
}

struct Question {
  /// Ascending. A search takes the ends as its bracket.
  std::vector<double> values;

  std::uint32_t steps = 0;     ///< of the longest runs; at least `min_threshold_steps`
  std::uint32_t replicas = 0;  ///< at each value of the last round
  Method method{};

  /// The density of the infected at which outbreaks surely feel the size of the system.
  double capacity = std::numeric_limits<double>::infinity();

  // For the rule `susceptibility`.
  double agents = 1;
  bool quasi_stationary = false;  ///< otherwise runs may die, and the survivors are averaged
};

struct Finding {
  enum class Outcome {
    found,
    all_absorbing,
    all_active,
    outside,    ///< the curves point beyond the bracket, or the best r2 is at its end
    undecided,  ///< they are too noisy, or too far from a power law, to point anywhere
    filled,     ///< what looks like a power law is the plateau of a system that outbreaks fill
    unsettled,  ///< the peak still moves as the runs get longer
    several_peaks
  };

  Outcome outcome = Outcome::undecided;
  std::optional<Estimate> estimate{};  ///< if found, by a rule that seeks no peak

  /// The share of runs that reached the lattice's edge: at the threshold or, if every outbreak dies
  /// out, at the most active value.
  double reached_edge = 0;

  // For the rules that seek a peak.
  std::optional<Peak> peak{};
  std::vector<ScanPoint> curve{};  ///< ascending
};

/// Runs a round. Whatever it throws ends the search.
using Experiment = std::function<Spreading(const Round&)>;

Finding find_threshold(const Question& question, const Experiment& experiment);

}  // namespace episweep
