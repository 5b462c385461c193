#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/job/job.hpp"
#include "engine/sweep/families.hpp"
#include "engine/sweep/ledger.hpp"

namespace episweep {

/// A job's points, grouped into the batches that its model runs together. The grouping depends on
/// the job and on whether it runs in shards, so every rank and every shard arrives at the same one.
class Batches {
 public:
  explicit Batches(const Job& job, bool in_shards = false);

  /// Groups the points afresh if those of some batch have not all done the same replicas, as in a
  /// grid that has grown. Up to the highest replica that is done anywhere, points then go with
  /// those that have done the same. Beyond it they go in further batches, as if none had begun.
  /// Each point gets a new turn below `turns`, and goes only with points that have the same.
  void split_uneven(const Ledger& done, std::span<const std::uint32_t> turn_of, std::size_t turns);

  std::size_t size() const { return entries_.size(); }

  /// The batch's points in the grid, in the order in which the model gets them.
  std::span<const std::uint32_t> points(std::size_t batch) const {
    return std::span(points_).subspan(entries_[batch].first, entries_[batch].size);
  }

  Batch make(const Job& job, std::size_t batch) const;

  /// Those `among` some replicas that the batch is for.
  ReplicaRange replicas(std::size_t batch, ReplicaRange among) const;

  /// A number below `turns()` that decides which shard gets which of the batch's replicas.
  std::size_t turn(std::size_t batch) const { return entries_[batch].turn; }
  std::size_t turns() const { return turns_; }
  std::vector<std::uint32_t> turns_of_points() const;

  /// The sites or agents at the batch's first point: a first guess at what its replicas cost.
  double sites(std::size_t batch) const { return entries_[batch].sites; }

  /// The batch to visit in this place. Any stretch of this order is spread over the whole grid.
  std::size_t scattered(std::size_t place) const { return place * stride_ % size(); }

 private:
  struct Entry {
    std::uint32_t first, size, width, turn;
    float sites;
  };

  /// Adds a batch for every point.
  void add(const Label& label);

  Job job_;
  bool in_shards_;
  std::vector<std::uint32_t> points_;
  std::vector<Entry> entries_;
  std::size_t turns_ = 0;
  std::size_t stride_ = 1;
  std::size_t catching_up_ = 0;  ///< the first so many batches are for the replicas below `reach_`
  std::uint32_t reach_ = 0;
};

/// For each point, the one of so many shards that is dealt its first replica. These can stand for
/// the turns, of which there are then `shards`.
std::vector<std::uint32_t> first_shards(const Batches& batches, std::uint32_t shards);

}  // namespace episweep
