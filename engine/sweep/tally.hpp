#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/models/recorder.hpp"
#include "engine/sweep/exact_sum.hpp"
#include "engine/sweep/replica_set.hpp"

namespace episweep {

/// What some replicas gave at some points, on its way from a thread to the totals. It names its own
/// replicas, so it can be taken away at any moment and the record of what is done stays true.
struct Tally {
  std::vector<std::uint32_t> points{};  ///< in the grid
  ReplicaSet replicas{};
  std::vector<ExactSum> sums{};  ///< by point, then cell

  std::vector<std::uint32_t> sampled{};  ///< the replicas in `samples`, in their order there
  std::vector<double> samples{};         ///< by replica, then point, then cell

  std::vector<Frame> frames{};  ///< `Frame::point` is a place in `points`

  /// How long a replica had run when it was dropped, if that was much of the whole run. Else 0.
  double interrupted_seconds = 0;

  std::size_t cells() const { return sums.size() / points.size(); }

  /// Takes in other replicas of the same points.
  void add(Tally other);

  /// The tally of the points at these places, which ascend.
  Tally part(std::span<const std::size_t> places) const;

  /// About how much memory it takes.
  std::size_t bytes() const;
};

}  // namespace episweep
