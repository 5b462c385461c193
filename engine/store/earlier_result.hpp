#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "engine/job/growth.hpp"
#include "engine/store/checkpoint.hpp"

namespace episweep {

/// A result file, read as a part of a job whose grid may be larger than the file's. Points are
/// numbered as in that job, which must outlive this. Throws InputError for a file that cannot be
/// used.
class EarlierResult {
 public:
  EarlierResult(const std::filesystem::path& file, const Job& job);

  const Checkpoint& checkpoint() const { return checkpoint_; }

  /// A line for each thing that keeps the file from being a part of the job, leaving `replicas`
  /// aside. The functions below need a file with none.
  const std::vector<std::string>& obstacles() const { return embedding_.obstacles; }

  const Job& own_job() const { return own_; }
  bool has_same_grid() const { return embedding_.same_grid; }

  /// What is done at every point.
  Ledger ledger() const;

  /// `Totals::interrupted_seconds` at every point; empty if the file does not say.
  std::vector<double> interruptions() const;

  /// For a shard: `first_shards` at every point, or nothing if they follow from the job. The file's
  /// points keep theirs, or the shards would no longer fit together.
  std::vector<std::uint32_t> first_shards() const;

  /// Gives `take` each of a rank's points that the file has, with totals that hold it. The job has
  /// replicas enough for the ledger.
  void visit(const Partition& partition, int rank,
             const std::function<void(const Totals&, std::size_t point)>& take) const;

 private:
  /// Writes a value for each of the file's points over those of the job's.
  template <class T>
  std::vector<T> spread(std::vector<T> own, std::vector<T> all) const;

  const Job& job_;
  Checkpoint checkpoint_;
  Job own_;
  Embedding embedding_;
};

}  // namespace episweep
