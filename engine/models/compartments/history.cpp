#include "engine/models/compartments/history.hpp"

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

}  // namespace episweep
