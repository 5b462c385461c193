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

  double total() const { return totals + simulations + overhead; }

  /// What to change if that is too much.
  std::string remedy() const;
};

/// For a rank that keeps the totals of `points` points, and computes nothing.
Footprint footprint_of(const Job& job, std::size_t points);

Footprint footprint_of(const Job& job, std::size_t points, const Batches& batches, int threads);

/// A rough count of the values in a point's snapshots: one for each site, field and step.
double snapshot_values(const Job& job);

}  // namespace episweep
