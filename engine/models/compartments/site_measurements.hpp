#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/models/kernels/kernel.hpp"
#include "engine/models/recorder.hpp"
#include "engine/network/clusters.hpp"

namespace episweep {

struct ClusterStatistics {
  Clusters domains;     ///< of agents in the same state
  Clusters components;  ///< of agents in any state
};

/// The measurements that need the state of every site: snapshots and clusters.
class SiteMeasurements {
 public:
  /// `immune_label` is the code of the immune in snapshots.
  explicit SiteMeasurements(std::uint8_t immune_label = immune_code)
      : immune_label_(immune_label) {}

  /// Forgets the last replica.
  void start(Kernel& kernel, std::span<const Epidemic> points);

  /// Keeps a point's present state, as its snapshot at this step.
  void take(std::size_t point, std::uint32_t step);

  /// Hands over the snapshots of a point whose run has ended at `step`. Those of later steps show
  /// the state that it ended in.
  void finish(std::size_t point, std::uint32_t step, Recorder& recorder);

  /// For a point whose run has ended.
  ClusterStatistics clusters(std::size_t point);

 private:
  using States = std::vector<std::uint8_t>;

  States read(std::size_t point);

  struct Snapshot {
    std::uint32_t step;
    States states;
  };

  std::uint8_t immune_label_;
  Kernel* kernel_ = nullptr;
  std::span<const Epidemic> points_;
  std::vector<std::vector<Snapshot>> kept_;  // for each point
};

}  // namespace episweep
