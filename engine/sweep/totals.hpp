#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "engine/job/job.hpp"
#include "engine/sweep/ledger.hpp"
#include "engine/sweep/partition.hpp"
#include "engine/sweep/tally.hpp"

namespace episweep {

/// All that is known so far about a slab of a job's points. Points are numbered as in the grid.
class Totals {
 public:
  Totals(const Job& job, Slab slab);

  /// For a reader that goes on to fill in the sums, samples and frames of the replicas in `done`,
  /// which covers the slab.
  Totals(const Job& job, Slab slab, Ledger done);

  /// The memory that a point takes, without its snapshots.
  static double bytes_per_point(const Job& job);

  /// Ignores the points outside the slab. Throws std::logic_error for a replica it has already.
  void add(const Tally& tally);

  /// Takes in one point of other totals of the same job, under the same condition.
  void add(const Totals& other, std::size_t point);

  /// Forgets a point's replicas.
  void clear(std::size_t point);

  Slab slab() const { return slab_; }
  const ReplicaSet& done(std::size_t point) const { return done_[point - slab_.first]; }

  /// One for each cell of the point's row.
  std::span<ExactSum> sums(std::size_t point);
  std::span<const ExactSum> sums(std::size_t point) const;

  /// One replica's row, if the job records samples. It is NaN until the replica is done.
  std::span<double> sample(std::size_t point, std::uint32_t replica);
  std::span<const double> sample(std::size_t point, std::uint32_t replica) const;

  std::span<const Frame> frames(std::size_t point) const;
  void add_frame(std::size_t point, Frame frame);

 private:
  Slab slab_;
  std::size_t cells_;
  std::size_t samples_per_point_;
  Ledger done_;
  std::vector<ExactSum> sums_;
  std::vector<double> samples_;
  std::map<std::size_t, std::vector<Frame>> frames_;
};

}  // namespace episweep
