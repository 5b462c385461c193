#include "drivers/commands/time_slot.hpp"

#include <fmt/format.h>

#include "drivers/commands/long_replicas.hpp"
#include "engine/base/log.hpp"
#include "engine/base/signals.hpp"
#include "engine/run/deadline.hpp"

namespace episweep {

TimeSlot::TimeSlot(const Ranks& ranks, const Arguments& arguments, RunOptions& options)
    : ranks_(ranks),
      overwrites_(options.overwrite),
      requires_progress_(arguments.has("--require-progress")) {
  const std::optional<double> allowed = ranks.is_master() ? slurm_time_limit() : std::nullopt;
  if (allowed && (!options.time_limit || *allowed < *options.time_limit)) {
    slurm_limit_ = allowed;
    options.time_limit = allowed;
  }
  options.on_end = [this](const Job& job, const RunReport& report) { note(job, report); };
}

void TimeSlot::note(const Job& job, const RunReport& report) {
  computed_ += report.computed;
  out_of_time_ = report.out_of_time;
  if (report.progress.complete()) return;
  const std::string_view option = slurm_limit_ ? "--time" : "--time-limit";
  advice_ = report.cut_short.seconds > running_.seconds() / 4
                ? long_replica_advice(report.cut_short, job, option)
                : fmt::format("starting took most of the time; give a longer {}", option);
}

/// An earlier signal is a pre-emption or the user's, and says nothing about the limit.
bool TimeSlot::is_used_up() const {
  return out_of_time_ ||
         (slurm_limit_ && running_.seconds() >= *slurm_limit_ - earliest_warning_seconds);
}

ExitStatus TimeSlot::report_stop(std::string_view saved) const {
  const bool wasted = ranks_.broadcast(Message().put(computed_ == 0 && is_used_up())).take<bool>();
  const bool fails = wasted && requires_progress_;
  if (ranks_.is_master()) {
    const std::string_view limit = slurm_limit_ ? "SLURM's time limit" : "the time limit";
    write_log(fails ? LogLevel::error : LogLevel::warning,
              fmt::format("stopped by {} {}; {}",
                          stop_signal().value_or(out_of_time_ ? limit : "a signal to another rank"),
                          saved,
                          wasted ? "no replica was finished: " + advice_
                                 : fmt::format("the same command{} goes on from there",
                                               overwrites_ ? " without --overwrite" : "")));
  }
  return fails ? ExitStatus::failure : ExitStatus::stopped_early;
}

}  // namespace episweep
