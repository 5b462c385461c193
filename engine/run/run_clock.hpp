#pragma once

#include <optional>

#include "engine/base/stopwatch.hpp"
#include "engine/cluster/protocol.hpp"
#include "engine/run/progress_meter.hpp"
#include "engine/run/run_sweep.hpp"
#include "engine/sweep/scheduler.hpp"

namespace episweep {

/// Keeps a run's time on rank 0: its checkpoints, its time limit and its display of progress.
class RunClock {
 public:
  /// `before` is the file's progress at the start. The time limit counts from now.
  RunClock(const Progress& before, const RunOptions& options);

  /// Whether it is time to save or to stop. Shows the progress if it is neither.
  std::optional<Order> order(const Scheduler& scheduler);

  bool out_of_time() const;

  /// Notes that the file has just been written, and how long that took.
  void saved(double seconds);

  /// `done` counts all that is computed, some of which may not have reached the totals.
  Progress progress(const Scheduler& scheduler) const;

 private:
  Progress before_;
  std::optional<double> time_limit_;
  std::optional<double> checkpoint_every_;
  std::optional<ProgressMeter> meter_;
  Stopwatch running_;
  double next_checkpoint_;
  double saving_seconds_ = 0;
};

}  // namespace episweep
