#pragma once

#include <cstddef>
#include <string>

#include "engine/job/job.hpp"
#include "engine/sweep/batches.hpp"

namespace episweep {

/// About how many bytes of memory one rank needs.
struct Footprint {
  double totals = 0;       ///< of the points that it keeps
  double simulations = 0;  ///< of all its threads
  double overhead = 0;     ///< the program, its buffers, and what it knows of the whole grid

  /// The parts of `totals` that are due to what the job records.
  double series = 0;
  double samples = 0;
  double snapshots = 0;

  double total() const { return totals + simulations + overhead; }

  /// What takes most of it, and what to change if that is too much.
  std::string remedy() const;
};

/// For a rank that keeps the totals of `points` points, and computes nothing.
Footprint footprint_of(const Job& job, std::size_t points);

Footprint footprint_of(const Job& job, std::size_t points, const Batches& batches, int threads);

/// About how many values the snapshots of the largest point have. The file pads all to its size.
double snapshot_values(const Job& job);

/// What they take in the file.
double snapshot_bytes(const Job& job);

}  // namespace episweep
