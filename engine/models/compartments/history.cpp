#include "engine/models/compartments/history.hpp"

#include <limits>
#include <stdexcept>

namespace episweep {

bool History::survives(const Cycle& cycle) const {
  return now.stage[1] > 0 || now.stage[cycle.infectious] > 0;
}

void History::note(std::uint32_t step, const Cycle& cycle) {
  if (now.stage[cycle.infectious] > peak) {
    peak = now.stage[cycle.infectious];
    peak_time = step;
  }
  if (survives(cycle)) duration = step + 1;
}

double History::raw(Quantity quantity, const Census& census, const Epidemic& rules) const {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  const std::size_t infectious = rules.cycle.infectious;
  const auto infected = static_cast<double>(census.stage[infectious]);
  switch (quantity) {
    case Quantity::susceptible:  // everyone else, until the agents have been counted
      return static_cast<double>(census.stage[1] + census.stage[2] + census.stage[3] + census.dead);
    case Quantity::exposed:
      return static_cast<double>(census.stage[1]);
    case Quantity::infected:
      return infected;
    case Quantity::recovered:
      return static_cast<double>(census.stage[infectious + 1]);
    case Quantity::dead:
      return static_cast<double>(census.dead);
    case Quantity::exterminators:
      return static_cast<double>(census.exterminators);
    case Quantity::incidence:
      return static_cast<double>(census.new_cases);
    case Quantity::infected_surviving:
      return survives(rules.cycle) ? infected : none;
    case Quantity::survival:
      return survives(rules.cycle) ? 1 : 0;
    case Quantity::spread:
      if (!rules.population.single_seed() || now.stage[infectious] == 0) return none;
      return extent.squared_distance / static_cast<double>(now.stage[infectious]);
    case Quantity::reached_edge:
      return reached_edge ? 1 : 0;
    default:
      throw std::logic_error("this quantity has no value at each step");
  }
}

double per_agent(Quantity quantity, double raw, double agents) {
  switch (quantity) {
    case Quantity::survival:
    case Quantity::spread:
    case Quantity::reached_edge:
      return raw;
    default:
      if (agents == 0) return raw;
      return (quantity == Quantity::susceptible ? agents - raw : raw) / agents;
  }
}

}  // namespace episweep
