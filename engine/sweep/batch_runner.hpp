#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/job/job.hpp"
#include "engine/sweep/batches.hpp"
#include "engine/sweep/columns.hpp"
#include "engine/sweep/replica_time.hpp"
#include "engine/sweep/tally.hpp"

namespace episweep {

/// Runs replicas of one batch on one thread, and keeps their tally.
class BatchRunner {
 public:
  /// Prepares the model's simulation. The arguments must outlive the runner.
  BatchRunner(const Job& job, const Batches& batches, std::uint32_t batch,
              const std::atomic<bool>& stop);

  // The recorder points at the layout.
  BatchRunner(const BatchRunner&) = delete;
  BatchRunner& operator=(const BatchRunner&) = delete;

  std::uint32_t batch() const { return batch_; }

  /// Returns false if the stop flag cut it short; the tally then has the replicas that ended.
  /// After an exception, the tally is of no use.
  bool run(ReplicaRange replicas);

  /// What is known of the replica that was cut short, given that it ran for `seconds`.
  ReplicaTime cut_short_after(double seconds) const;

  const Tally& tally() const { return tally_; }
  Tally take_tally();

 private:
  void add_to_tally(std::uint32_t replica);

  const Job& job_;
  std::uint32_t batch_;
  std::span<const std::uint32_t> points_;
  std::uint64_t seed_;
  Layout layout_;
  std::vector<Column> columns_;
  Recorder recorder_;
  std::unique_ptr<Simulation> simulation_;
  Tally tally_;
  std::uint32_t steps_done_ = 0;  ///< by the replica that was cut short
};

}  // namespace episweep
