#include "engine/models/compartments/site_measurements.hpp"

#include <algorithm>
#include <utility>

namespace episweep {

void SiteMeasurements::start(Kernel& kernel, std::span<const Epidemic> points) {
  kernel_ = &kernel;
  points_ = points;
  kept_.clear();
}

SiteMeasurements::States SiteMeasurements::read(std::size_t point) {
  States states(points_[point].network.sites);
  kernel_->read_states(point, states);
  std::replace(states.begin(), states.end(), immune_code, immune_label_);
  return states;
}

void SiteMeasurements::take(std::size_t point, std::uint32_t step) {
  kept_.resize(points_.size());
  kept_[point].push_back({step, read(point)});
}

void SiteMeasurements::finish(std::size_t point, std::uint32_t step, Recorder& recorder) {
  if (recorder.snapshot_steps().empty()) return;
  kept_.resize(points_.size());
  const NetworkSpec& network = points_[point].network;
  const Graph* const graph = network.lattice ? nullptr : &kernel_->graph(point);
  const States last = read(point);

  for (Snapshot& snapshot : std::exchange(kept_[point], {})) {
    // No one moves where sites are left undrawn, so what is empty now always was.
    for (std::size_t site = 0; site < last.size(); ++site) {
      if (snapshot.states[site] != undrawn_code) continue;
      snapshot.states[site] = last[site] == empty_site ? empty_site : code_of_stage(0);
    }
    add_snapshot(recorder, point, snapshot.step, network, graph, snapshot.states);
  }
  for (const std::uint32_t later : recorder.snapshot_steps()) {
    if (later > step) add_snapshot(recorder, point, later, network, graph, last);
  }
}

ClusterStatistics SiteMeasurements::clusters(std::size_t point) {
  const Graph& graph = kernel_->graph(point);
  States states = read(point);
  if (points_[point].exterminators > 0) {
    std::replace(states.begin(), states.end(), exterminator_code, code_of_stage(0));
  }
  const Clusters domains = find_clusters(graph, states);
  for (std::uint8_t& state : states) state = state == empty_site ? empty_site : code_of_stage(0);
  return {domains, find_clusters(graph, states)};
}

}  // namespace episweep
