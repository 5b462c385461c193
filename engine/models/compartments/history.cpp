#include "engine/models/compartments/history.hpp"

#include <limits>
#include <stdexcept>

namespace episweep {
namespace {

StageSet stages_of(Quantity quantity, std::span<const Measure> measures) {
  for (const Measure& measure : measures) {
    if (measure.quantity == quantity) return measure.stages;
  }
  return {};
}

}  // namespace

Roles::Roles(const Epidemic& rules, std::span<const Measure> measures)
    : stages(rules.table.stages),
      carriers(rules.table.carriers()),
      infectious(rules.table.infectious()),
      peaking(stages_of(Quantity::peak, measures)),
      ordering(stages_of(Quantity::density_squared, measures)),
      single_seed(rules.single_seed()) {}

void History::clear(const Roles& roles) {
  extent = {};
  survives = reached_edge = false;
  window.clear(roles.stages);
  window_squares = attempts_before_window = 0;
  peak = peak_step = first_step_without_carriers = 0;
}

void History::note(std::uint32_t step, const Census& now, const Roles& roles) {
  if (const std::uint64_t count = now.in(roles.peaking); count > peak) {
    peak = count;
    peak_step = step;
  }
  survives = now.in(roles.carriers) > 0;
  if (survives) first_step_without_carriers = step + 1;
}

void History::average(const Census& now, const Roles& roles, std::uint64_t steps) {
  window.add(now, roles.stages, steps);
  const decltype(window_squares) count = now.in(roles.ordering);
  window_squares += count * count * steps;
}

double History::raw(const Measure& measure, const Census& census, const Census& now,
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

}  // namespace episweep
