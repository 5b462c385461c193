#pragma once

#include <cstdint>
#include <span>

#include "engine/models/compartments/quantity.hpp"
#include "engine/models/kernels/kernel.hpp"

namespace episweep {

/// What the observables need to know of a batch's rules.
struct Roles {
  Roles(const Epidemic& rules, std::span<const Measure> measures);

  std::size_t stages;
  StageSet carriers;
  StageSet infectious;
  StageSet peaking;   ///< those whose highest count is the peak
  StageSet ordering;  ///< those whose density is the order parameter
  bool single_seed;
};

/// What is known of one point's run so far.
struct History {
  bool survives = false;  ///< there are carriers now
  Extent extent{};        ///< of the infectious now
  bool reached_edge = false;

  Census window{};  ///< summed over the steps that are averaged

  /// The same for the square of the order parameter's count. It is exact, as a run that has settled
  /// adds its steps one by one or all at once, depending on the other points.
  __extension__ unsigned __int128 window_squares = 0;

  std::uint64_t attempts_before_window = 0;  ///< to die
  std::uint64_t peak = 0;
  std::uint32_t peak_step = 0;
  std::uint32_t first_step_without_carriers = 0;

  void clear(const Roles& roles);

  /// Updates the records from the census of this step.
  void note(std::uint32_t step, const Census& now, const Roles& roles);

  /// Adds a census to the window, once for each of some steps.
  void average(const Census& now, const Roles& roles, std::uint64_t steps = 1);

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
  if (quantity == Quantity::density_squared) return raw / (agents * agents);
  return (quantity == Quantity::susceptible ? agents - raw : raw) / agents;
}

}  // namespace episweep
