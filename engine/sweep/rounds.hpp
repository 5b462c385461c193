#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "engine/sweep/replica_set.hpp"

namespace episweep {

struct Assignment;

/// Goes over some batches again and again, with more replicas each time, and offers those that are
/// left to do. A round ends with a stage, so few points are ever in the middle of one.
class Rounds {
 public:
  /// Replicas of one batch and one stage.
  struct Offer {
    std::uint32_t batch;
    ReplicaRange replicas;
  };

  /// Batches are visited in the order in which they are added.
  void add(const Assignment& assignment, std::uint32_t batch);

  std::size_t batches() const { return batches_.size(); }
  std::uint64_t taken() const { return taken_; }
  std::uint64_t left() const { return replicas_ - taken_; }

  /// What comes next; something must be left. A new round adds about `affordable` replicas in all.
  Offer offer(const Assignment& assignment, double affordable);

  /// Takes the first `count` replicas of the offer.
  void take(std::uint32_t count);

 private:
  void begin_round(const Assignment& assignment, double affordable);
  void visit_next_batch(const Assignment& assignment);

  std::vector<std::uint32_t> batches_;
  std::uint64_t replicas_ = 0;
  std::uint64_t taken_ = 0;

  ReplicaRange round_;
  std::size_t unvisited_ = 0;  ///< batches, in this round
  std::uint32_t batch_ = 0;
  std::deque<ReplicaRange> on_offer_;  ///< what is left of that batch in this round
};

}  // namespace episweep
