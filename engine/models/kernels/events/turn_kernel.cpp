#include "engine/models/kernels/events/turn_kernel.hpp"

#include <algorithm>
#include <utility>

#include "engine/network/clusters.hpp"

namespace episweep {

TurnKernel::TurnKernel(std::span<const Epidemic> batch)
    : points(batch.begin(), batch.end()),
      links(batch.front().contact),
      network_(batch.front().network),
      running_(batch.front().table.stages) {}

void TurnKernel::start(ReplicaKey replica, bool follow_motion) {
  key = replica;
  follows_motion = follow_motion;
  const bool new_graph = !std::exchange(started_, true) || network_.spec().is_redrawn();
  if (new_graph) links.assign(network_.draw(key));
  initial.draw(points.front(), links.graph(), key, points.front().targeting.immune);
  begin_replica(new_graph);
}

void TurnKernel::turn_to(std::size_t point) {
  current = point;
  present = first_census();
  last_recovery = 0;
  running_.clear();
  begin_turn();
}

Census TurnKernel::first_census() const {
  Census census{.immune = initial.immune(rules().targeting.immune).size()};
  census.stage[rules().table.start] = initial.first_cases().size();
  census.stage[0] = initial.agent_count() - census.immune - initial.first_cases().size();
  return census;
}

void TurnKernel::write_background(std::span<std::uint8_t> states) const {
  std::fill(states.begin(), states.end(), initial.is_sparse() ? code_of_stage(0) : empty_site);
  for (const Site site : initial.agents()) states[site] = code_of_stage(0);
  for (const Site site : initial.immune(rules().targeting.immune)) states[site] = immune_code;
}

}  // namespace episweep
