#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/job/job.hpp"
#include "engine/sweep/ledger.hpp"

namespace episweep {

/// A job's points, grouped into the batches that its model runs together. The grouping depends on
/// the job alone, so every rank and every shard arrives at the same one.
class Batches {
 public:
  explicit Batches(const Job& job);

  /// Breaks up each batch whose points have not all done the same replicas, as in a file from a
  /// version that batched them differently.
  void split_uneven(const Ledger& done);

  std::size_t size() const { return entries_.size(); }

  /// The batch's points in the grid, in the order in which the model gets them.
  std::span<const std::uint32_t> points(std::size_t batch) const {
    return std::span(points_).subspan(entries_[batch].first, entries_[batch].size);
  }

  Batch make(const Job& job, std::size_t batch) const;

  /// A number below `turns()` that decides which shard gets which of the batch's replicas. It
  /// survives `split_uneven`.
  std::size_t turn(std::size_t batch) const { return entries_[batch].turn; }
  std::size_t turns() const { return turns_; }

  /// The sites or agents at the batch's first point: a first guess at what its replicas cost.
  double sites(std::size_t batch) const { return entries_[batch].sites; }

  /// The batch to visit in this place. Any stretch of this order is spread over the whole grid.
  std::size_t scattered(std::size_t place) const { return place * stride_ % size(); }

 private:
  struct Entry {
    std::uint32_t first, size, width, turn;
    float sites;
  };

  void add(std::span<const std::uint32_t> points, std::size_t width, double sites);

  std::vector<std::uint32_t> points_;
  std::vector<Entry> entries_;
  std::size_t turns_ = 0;
  std::size_t stride_ = 1;
};

}  // namespace episweep
