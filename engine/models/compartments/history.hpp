#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>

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

inline double History::raw(const Measure& measure, const Census& census, const Census& now,
                           const Roles& roles) const {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  switch (measure.quantity) {
    case Quantity::susceptible: {  // everyone else, until the agents have been counted
      std::uint64_t others = census.dead + census.immune;
      for (std::size_t s = 1; s < roles.stages; ++s) others += census.stage[s];
      return static_cast<double>(others);
    }
    case Quantity::density:
      return static_cast<double>(census.in(measure.stages));
    case Quantity::density_squared: {
      const auto count = static_cast<double>(census.in(measure.stages));
      return count * count;
    }
    case Quantity::dead:
      return static_cast<double>(census.dead);
    case Quantity::exterminators:
      return static_cast<double>(census.exterminators);
    case Quantity::immune:
      return static_cast<double>(census.immune);
    case Quantity::incidence:
      return static_cast<double>(census.new_cases);
    case Quantity::density_surviving:
      return survives ? static_cast<double>(census.in(measure.stages)) : none;
    case Quantity::survival:
      return survives ? 1 : 0;
    case Quantity::spread: {
      const std::uint64_t infectious = now.in(roles.infectious);
      if (!roles.single_seed || infectious == 0) return none;
      return extent.squared_distance / static_cast<double>(infectious);
    }
    case Quantity::reached_edge:
      return reached_edge ? 1 : 0;
    default:
      throw std::logic_error("this quantity has no value at each step");
  }
}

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
