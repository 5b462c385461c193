#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>

#include "engine/cluster/ranks.hpp"
#include "engine/job/job.hpp"
#include "engine/store/progress.hpp"
#include "engine/sweep/replica_time.hpp"
#include "engine/sweep/shard.hpp"

namespace episweep {

struct RunReport;

/// How to run a job. None of it has any effect on the results.
struct RunOptions {
  std::filesystem::path output;
  std::optional<int> threads{};  ///< of each rank; by default, its share of the processors
  Shard shard{};

  /// Seconds from the call by which the file must be written. The master's value counts.
  std::optional<double> time_limit{};

  /// Seconds, at the most. By default 5 minutes, or longer for a file that is slow to write.
  std::optional<double> checkpoint_every{};

  bool overwrite = false;  ///< start afresh, whatever the output holds
  bool quiet = false;      ///< show no progress, and log only warnings

  /// Called on every rank as a run returns, for whoever follows a series of runs.
  std::function<void(const Job&, const RunReport&)> on_end{};

  /// A result of the whole job, perhaps on a smaller grid, whose replicas the run leaves out. It
  /// must then be merged with the output.
  std::filesystem::path skip{};
};

/// What a run did. It is the same on every rank.
struct RunReport {
  /// Of the file. If it is not complete, a signal or the time limit stopped the run.
  Progress progress{};
  bool out_of_time = false;

  std::uint64_t computed = 0;  ///< replicas that this run added, once for each of their points
  int threads = 0;             ///< of all ranks
  double seconds = 0;          ///< from the first replica to the finished file
  double writing_seconds = 0;  ///< the part of them spent on checkpoints and on the result

  /// The longest of the replicas that the stop cut short; of 0 seconds if there was none.
  ReplicaTime cut_short{};
};

/// Runs a job into its result file, and computes only what that file lacks. The file may hold any
/// part of the job's grid.
///
/// Every rank calls it, with the same job, and it may be called again and again:
///
///     with_ranks([&](const Ranks& ranks) { run_sweep(ranks, job, {.output = "out.h5"}); });
///
/// All ranks throw alike: InputError for an output or a size that is refused before any computing.
RunReport run_sweep(const Ranks& ranks, const Job& job, const RunOptions& options);

}  // namespace episweep
