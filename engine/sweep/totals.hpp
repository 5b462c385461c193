#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "engine/job/job.hpp"
#include "engine/sweep/ledger.hpp"
#include "engine/sweep/partition.hpp"
#include "engine/sweep/stages.hpp"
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

  /// The subtotals of finished stages that a shard keeps at each point, so that a merge can go back
  /// to the stage that the slowest shard has reached. They are the last few that fit in 64 MB.
  static std::size_t stages_kept(const Job& job);

  /// Sets each point's frontier for a run that is to do the replicas in `shares`, which covers the
  /// slab. Without `shares` the run is to do all replicas, and keeps no finished stage apart.
  void begin_run(const Job& job, std::optional<Ledger> shares);

  /// Ignores the points outside the slab. Throws std::logic_error for a replica it has already.
  void add(const Tally& tally);

  /// Takes in one point of other totals of the same job, under the same condition. The frontier is
  /// left for the caller to set.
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

  /// The end of a stage, or of a job's replicas, below which the point has done all of its share.
  std::uint32_t frontier(std::size_t point) const { return frontiers_[point - slab_.first]; }
  void set_frontier(std::size_t point, std::uint32_t end) { frontiers_[point - slab_.first] = end; }

  /// Moves each frontier forward, if the point has done all replicas up to a later one.
  void advance_frontiers();

  std::span<const Subtotal> subtotals(std::size_t point) const;

  /// Notes the sums of `count` replicas of one stage, from `first` up, which the point's sums hold.
  void set_apart(std::size_t point, std::uint32_t first, std::uint32_t count,
                 std::span<const ExactSum> sums);

  /// The replicas that the point may report.
  FairSample fair_sample(std::size_t point) const;

  /// The sums of one cell over such a sample.
  ExactSum sum_over(FairSample sample, std::size_t point, std::size_t cell) const;

  /// The greatest `Tally::interrupted_seconds` that the point has had.
  double interrupted_seconds(std::size_t point) const;
  void note_interruption(std::size_t point, double seconds);

 private:
  std::uint32_t next_frontier(std::size_t point) const;
  void add_to_stage(std::size_t point, const ReplicaSet& replicas, std::span<const ExactSum> sums);
  void drop_finished_stages(std::size_t point);

  Slab slab_;
  std::size_t cells_;
  std::size_t samples_per_point_;
  Ledger done_;
  std::vector<ExactSum> sums_;
  std::vector<double> samples_;
  std::map<std::size_t, std::vector<Frame>> frames_;

  std::uint32_t replicas_;
  std::optional<Ledger> shares_;
  std::size_t stages_kept_ = 0;
  std::vector<std::uint32_t> frontiers_;
  std::map<std::size_t, std::vector<Subtotal>> subtotals_;
  std::map<std::size_t, double> interruptions_;
};

}  // namespace episweep
