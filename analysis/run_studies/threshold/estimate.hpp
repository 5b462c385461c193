#pragma once

// A reading of one round, with its errors.

#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "analysis/run_studies/threshold/rules.hpp"

namespace episweep {

struct Measured {
  double value = 0;

  /// One standard error, from resampling whole blocks. That keeps the correlations between the
  /// times of a run, and between the values that share its random numbers.
  double statistical = 0;

  /// How far off the runs' finite length may leave the value, judged from runs of half the length.
  /// Infinite if those give no reading.
  double bias = 0;

  double error() const { return std::sqrt(statistical * statistical + bias * bias); }
};

struct Estimate {
  Measured threshold, theta, delta, z;
  double reached_edge = 0;
  double scale = 0;
  double crowding = 0;
};

/// The blocks that each resample of the bootstrap picks. They are the same every time.
std::vector<std::vector<std::size_t>> resampled_blocks(std::size_t blocks);

/// One standard error, from how each resample changes a value. NaN counts as infinitely far.
double resampling_error(std::vector<double> changes, std::size_t blocks);

/// Needs at least two blocks, and `min_threshold_steps`.
std::optional<Estimate> estimate_threshold(const Spreading& spreading, const Method& method);

}  // namespace episweep
