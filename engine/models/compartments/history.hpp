#pragma once

#include <cstdint>

#include "engine/models/compartments/quantity.hpp"
#include "engine/models/kernels/kernel.hpp"

namespace episweep {

/// What the observables need to know of a batch's rules.
struct Roles {
  Roles(const Epidemic& rules, StageSet of_peak);

  std::size_t stages;
  StageSet carriers;
  StageSet infectious;
  StageSet peaking;  ///< those whose highest count is the peak
  bool single_seed;
};

/// What is known of one point's run so far.
struct History {
  bool survives = false;  ///< there are carriers now
  Extent extent{};        ///< of the infectious now
  bool reached_edge = false;

  Census window{};  ///< summed over the steps that are averaged
  std::uint64_t peak = 0;
  std::uint32_t peak_step = 0;
  std::uint32_t first_step_without_carriers = 0;

  void clear(const Roles& roles);

  /// Updates the records from the census of this step.
  void note(std::uint32_t step, const Census& now, const Roles& roles);

  /// A quantity that has a series, before `per_agent`, with its head count taken from `census`.
  /// NaN if the run has no such value `now`.
  double raw(const Measure& measure, const Census& census, const Census& now,
             const Roles& roles) const;
};

/// Completes a raw value, once the number of agents is known. A value from a census of several
/// steps takes that many times the agents. Without agents every density is zero.
inline double per_agent(Quantity quantity, double raw, double agents) {
  const bool is_count = quantity != Quantity::survival && quantity != Quantity::spread &&
                        quantity != Quantity::reached_edge;
  if (!is_count || agents == 0) return raw;
  return (quantity == Quantity::susceptible ? agents - raw : raw) / agents;
}

}  // namespace episweep
