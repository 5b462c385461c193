#include "drivers/commands/run_job.hpp"

#include <spdlog/spdlog.h>

#include "drivers/commands/simd_option.hpp"
#include "drivers/commands/time_slot.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/stopwatch.hpp"

namespace episweep {
namespace {

void log_completion(const RunReport& report, const std::string& file) {
  if (report.seconds == 0) {
    spdlog::info("{} is complete already; --overwrite computes it again", file);
  } else {
    spdlog::info("{} is complete, after {} ({} of it writing)", file, duration_text(report.seconds),
                 duration_text(report.writing_seconds));
  }
}

}  // namespace

ExitStatus run_job(const Arguments& arguments, RunOptions options,
                   const std::function<Job(const Ranks&)>& make_job) {
  const Stopwatch started;
  ExitStatus status = ExitStatus::complete;
  with_ranks([&](const Ranks& ranks) {
    Job job;
    ranks.together([&] {
      apply_simd_option(arguments);
      job = make_job(ranks);
    });
    if (options.time_limit) *options.time_limit -= started.seconds();
    TimeSlot slot(ranks, arguments, options);

    const RunReport report = run_sweep(ranks, job, options);
    const std::string file = options.output.string();
    if (!report.progress.complete()) {
      status = slot.report_stop(
          fmt::format("with {} done and saved in {}",
                      percent_text(report.progress.done, report.progress.wanted), file));
    } else if (ranks.is_master()) {
      log_completion(report, file);
    }
  });
  return status;
}

}  // namespace episweep
