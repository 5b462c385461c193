#pragma once

#include <cstdint>

#include "engine/models/compartments/quantity.hpp"
#include "engine/models/kernels/kernel.hpp"

namespace episweep {

/// What is known of one point's run so far.
struct History {
  Census now{};
  Extent extent{};  ///< of the infectious now
  bool reached_edge = false;

  Census window{};  ///< summed over the steps that are averaged

  std::uint64_t peak = 0;
  std::uint32_t peak_time = 0;
  std::uint32_t duration = 0;

  bool survives(const Cycle& cycle) const;

  /// Updates the records from `now`, which is the census of this step.
  void note(std::uint32_t step, const Cycle& cycle);

  /// A quantity that has a series, before `per_agent`, with its head count taken from `census`.
  /// NaN if the run has no such value now.
  double raw(Quantity quantity, const Census& census, const Epidemic& rules) const;
};

/// Completes a raw value, once the number of agents is known. A value from a census of several
/// steps takes that many times the agents. Without agents every density is zero.
double per_agent(Quantity quantity, double raw, double agents);

}  // namespace episweep
