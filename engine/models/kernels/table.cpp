#include "engine/models/kernels/table.hpp"

#include <algorithm>

namespace episweep {
namespace {

/// Adds to `stages` all that lead to one of them, by transitions that `counts` accepts.
template <class Filter>
StageSet with_sources(const Table& table, StageSet stages, const Filter& counts) {
  for (StageSet before; before != stages;) {
    before = stages;
    for (const Transition& transition : table.transitions) {
      if (stages.has(transition.to) && counts(transition)) stages.add(transition.from);
    }
  }
  return stages;
}

}  // namespace

StageSet Table::infectious() const {
  StageSet found;
  for (const Transition& transition : transitions) {
    if (transition.by) found.add(*transition.by);
  }
  return found;
}

StageSet Table::carriers() const {
  return with_sources(*this, infectious(), [](const Transition& step) { return !step.by; });
}

std::optional<Cycle> Table::cycle() const {
  Cycle cycle{.stages = stages, .infectious = start};
  StageSet left;
  for (const auto& [from, to, by, rate] : transitions) {
    const bool fits = to == cycle.next(from) && (from == 0 ? by == start : !by);
    if (!fits || left.has(from)) return std::nullopt;
    left.add(from);
    cycle.leave[from] = rate;
  }
  left.add(stages - 1);
  return left == StageSet::first(stages) ? std::optional(cycle) : std::nullopt;
}

double Table::total_rate(std::size_t from, std::optional<std::size_t> by) const {
  double total = 0;
  for (const Transition& transition : transitions) {
    if (transition.from == from && transition.by == by) total += transition.rate;
  }
  return total;
}

double Table::fastest_spontaneous() const {
  double fastest = 0;
  for (std::size_t from = 0; from < stages; ++from) fastest = std::max(fastest, total_rate(from));
  return fastest;
}

double Table::fastest_contact() const {
  double fastest = 0;
  for (const Transition& transition : transitions) {
    if (transition.by) fastest = std::max(fastest, total_rate(transition.from, transition.by));
  }
  return fastest;
}

StageSet Table::recurrent() const {
  StageSet found;
  for (const Transition& transition : transitions) {
    const StageSet sources =
        with_sources(*this, StageSet::of(transition.from), [](const Transition&) { return true; });
    if (sources.has(transition.to)) found.add(transition.from);
  }
  return found;
}

Table table_of(const Cycle& cycle) {
  Table table{.stages = cycle.stages, .start = cycle.infectious};
  for (std::size_t stage = 0; stage < cycle.stages; ++stage) {
    table.transitions.push_back(
        {.from = stage, .to = cycle.next(stage), .rate = cycle.leave[stage]});
  }
  table.transitions.front().by = cycle.infectious;
  return table;
}

}  // namespace episweep
