#pragma once

#include <optional>

#include "engine/base/stopwatch.hpp"
#include "engine/cluster/courier.hpp"
#include "engine/cluster/progress_meter.hpp"
#include "engine/cluster/protocol.hpp"
#include "engine/cluster/run_sweep.hpp"
#include "engine/sweep/scheduler.hpp"

namespace episweep {

/// What rank 0 does besides computing: it hands out the work, keeps the time and shows progress.
class Master {
 public:
  /// `before` is the file's progress at the start, and `threads` counts those of all ranks.
  /// The time limit counts from now.
  Master(const Assignment& assignment, const Progress& before, const RunOptions& options, int ranks,
         int threads);

  /// Takes in a rank's report, and answers it if it asks for work.
  void serve(Courier::Letter& letter, Courier& courier);

  /// What all ranks must do now, other than compute.
  std::optional<Order> order();

  bool out_of_time() const;

  /// Notes that the file has just been written, and how long that took.
  void saved(double seconds);

  /// `done` counts all that is computed, some of which may not have reached the totals.
  Progress progress() const;

 private:
  Scheduler scheduler_;
  Progress before_;
  std::optional<double> time_limit_;
  std::optional<double> checkpoint_every_;
  std::optional<ProgressMeter> meter_;

  Stopwatch running_;
  double next_checkpoint_;
  double saving_seconds_ = 0;
  bool stop_wanted_ = false;
};

}  // namespace episweep
