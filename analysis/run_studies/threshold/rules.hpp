#pragma once

// Ways to read a threshold off a round's curves.

#include <cstddef>
#include <cstdint>
#include <optional>

#include "analysis/run_studies/threshold/spreading.hpp"

namespace episweep {

/// The local-slope rule looks at three octaves of time, and at three that end an octave sooner.
inline constexpr std::uint32_t min_threshold_steps = 64;

struct Method {
  enum class Rule {
    /// Where the local slope of ln(infected) on ln t neither rises nor falls over the last three
    /// octaves or, if `theta` is known, where it has that value over the last one.
    local_slope,

    /// The value whose whole curve has the best r squared, as in Cruz (2013).
    best_r2,

    /// Where that of an outbreak's final size peaks.
    variability,

    /// Where that of the quasi-stationary state peaks.
    susceptibility,

    /// Whichever suits the job. `ThresholdJob` chooses it.
    automatic
  };

  Rule rule = Rule::local_slope;
  std::optional<double> theta{};

  /// Whether to narrow a bracket, or to run just the values that are given, as best-r2 must.
  bool search = true;

  bool seeks_a_peak() const { return rule == Rule::variability || rule == Rule::susceptibility; }
};

/// A threshold, and what the curves look like there. An exponent is NaN if it was not measured.
struct Reading {
  double threshold = 0;
  double theta = 0;         ///< infected ~ t^theta
  double delta = 0;         ///< survival ~ t^-delta
  double z = 0;             ///< spread ~ t^z
  double reached_edge = 0;  ///< the share of runs

  /// For the local-slope rule, the change of the parameter that changes theta by 1.
  double scale = 0;

  double crowding = 0;  ///< the last density of the infected, in the runs that survive
};

/// Uses the times up to the place `last`. The local-slope rule needs a `time_ladder`, and the other
/// every step. Gives nothing if the curves do not point to a threshold.
std::optional<Reading> read_threshold(const Round& round, const Curves& curves, std::size_t last,
                                      const Method& method);

}  // namespace episweep
