#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/sweep/batches.hpp"
#include "engine/sweep/ledger.hpp"
#include "engine/sweep/partition.hpp"
#include "engine/sweep/rounds.hpp"
#include "engine/sweep/shard.hpp"
#include "engine/sweep/work.hpp"

namespace episweep {

/// What a run has to do: a shard's replicas of every batch, less those that are done.
struct Assignment {
  const Batches& batches;
  const Ledger& done;
  std::uint32_t replicas;
  Shard shard{};

  /// For each point, how long a replica ran in vain in an earlier run. Empty if that is unknown.
  std::span<const double> interruptions{};

  /// The part of `done` that another file holds, if any.
  const Ledger* skipped = nullptr;

  ReplicaSet left(std::size_t batch, ReplicaRange among) const;

  /// All that is left, counting a replica once for each of its points.
  std::uint64_t total_left() const;

  /// The replicas that the output is to hold at each point of a slab. Nothing, if that is all.
  std::optional<Ledger> shares(Slab slab) const;
};

/// Decides who runs what. It hands out each replica once, and has no say in any result.
///
/// It goes over the whole grid in rounds of more and more replicas, so that a run stopped early
/// leaves a noisy map and not half a map. Bundles are sized by what replicas have cost so far: long
/// enough that one master can serve all ranks, and shorter towards the end, so all finish together.
///
/// A slow replica cannot be put aside once it has begun, and may outlast the run. So batches that
/// are far larger than others, or that held up an earlier run, have rounds of their own.
class Scheduler {
 public:
  /// `threads` counts those of all ranks.
  Scheduler(const Assignment& assignment, int ranks, int threads);

  /// Work for a rank with `threads` threads, of which `idle` have nothing to do. If none is idle
  /// and the bundle is empty, the rank should ask again once one is. Otherwise an empty bundle
  /// means that all has been handed out.
  Bundle next(int threads, int idle);

  void record(const Cost& cost);

  /// Whether the cost of every replica has been recorded.
  bool finished() const { return measured_.replicas == replicas_; }

  /// The replicas recorded, each counted once for each of its points.
  std::uint64_t progress() const { return progress_; }
  double core_seconds() const { return measured_.seconds; }

  /// How long a bundle keeps a rank busy, until the end draws near.
  static double bundle_seconds(int ranks);

 private:
  struct Measure {
    std::uint64_t replicas = 0;
    double seconds = 0;
  };

  /// Batches that are expected to cost about the same.
  struct Tier {
    Rounds rounds{};
    double sites = 0;                ///< of the smallest
    double interrupted_seconds = 0;  ///< the longest
    Measure measured{};
  };

  /// How much may go into a bundle.
  struct Allowance {
    double seconds;
    std::uint64_t least, most;  ///< replicas
  };

  Allowance allowance(int threads, int idle) const;
  double mean_seconds() const;
  double mean_seconds(const Tier& tier) const;
  double expected_seconds(std::size_t batch) const;
  void form_tiers();
  Tier& next_tier();

  Assignment assignment_;
  int ranks_;
  int threads_;

  std::uint64_t replicas_ = 0;
  std::uint64_t unassigned_ = 0;
  std::uint64_t progress_ = 0;
  Measure measured_;
  std::vector<Measure> by_batch_;

  std::vector<Tier> tiers_;             ///< the cheapest first
  std::vector<std::uint16_t> tier_of_;  ///< each batch
};

}  // namespace episweep
