#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "drivers/commands/command.hpp"
#include "engine/base/stopwatch.hpp"
#include "engine/run/run_sweep.hpp"

namespace episweep {

/// The time that a command has for its runs, and what it says when they are stopped.
class TimeSlot {
 public:
  /// Shortens the time limit of `options` to what SLURM allows, and makes their runs report here.
  TimeSlot(const Ranks& ranks, const Arguments& arguments, RunOptions& options);
  TimeSlot(const TimeSlot&) = delete;
  TimeSlot& operator=(const TimeSlot&) = delete;

  /// Logs what stopped the last run, and how to go on. `saved` is a phrase such as "and saved in
  /// out.h5". Collective.
  ExitStatus report_stop(std::string_view saved) const;

 private:
  void note(const Job& job, const RunReport& report);
  bool is_used_up() const;

  const Ranks& ranks_;
  bool overwrites_;
  bool requires_progress_;
  Stopwatch running_;
  std::optional<double> slurm_limit_;  ///< on the master, if it comes before the user's own

  std::uint64_t computed_ = 0;
  bool out_of_time_ = false;
  std::string advice_;  ///< in case no replica was finished
};

}  // namespace episweep
