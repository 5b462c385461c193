#include "engine/run/run_clock.hpp"

#include <algorithm>

namespace episweep {
namespace {

/// Early checkpoints give `status` and `show` something to read. They come at this time, then at
/// twice the time, and so on, but only as long as they cost next to nothing.
constexpr double first_checkpoint_seconds = 10;
constexpr double early_checkpoint_cost = 0.002;

/// Unless the user chooses, they then come at this interval, stretched to keep within this cost.
constexpr double usual_checkpoint_seconds = 300;
constexpr double usual_checkpoint_cost = 0.005;

}  // namespace

RunClock::RunClock(const Progress& before, const RunOptions& options)
    : before_(before),
      time_limit_(options.time_limit),
      checkpoint_every_(options.checkpoint_every),
      next_checkpoint_(std::min(first_checkpoint_seconds,
                                checkpoint_every_.value_or(usual_checkpoint_seconds))) {
  if (!options.quiet) meter_.emplace(before.done, before.wanted);
}

std::optional<Order> RunClock::order(const Scheduler& scheduler) {
  if (out_of_time()) return Order::finish;
  if (running_.seconds() >= next_checkpoint_) return Order::checkpoint;
  if (meter_) meter_->show(progress(scheduler).done);
  return std::nullopt;
}

bool RunClock::out_of_time() const {
  return time_limit_ && running_.seconds() + 2 * saving_seconds_ >= *time_limit_;
}

void RunClock::saved(double seconds) {
  const double now = running_.seconds();
  saving_seconds_ = seconds;
  const double interval = checkpoint_every_.value_or(
      std::max(usual_checkpoint_seconds, seconds / usual_checkpoint_cost));
  next_checkpoint_ = now + std::min(interval, std::max(now, seconds / early_checkpoint_cost));
}

Progress RunClock::progress(const Scheduler& scheduler) const {
  Progress progress = before_;
  progress.done += scheduler.progress();
  progress.core_seconds += scheduler.core_seconds();
  if (scheduler.progress() > 0) {
    progress.rate = static_cast<double>(scheduler.progress()) / running_.seconds();
  }
  return progress;
}

}  // namespace episweep
