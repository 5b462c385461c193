#include "drivers/commands/run_job.hpp"

#include <fmt/format.h>

#include "drivers/commands/job_options.hpp"
#include "drivers/commands/simd_option.hpp"
#include "drivers/commands/time_slot.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/stopwatch.hpp"
#include "engine/cluster/node_resources.hpp"

namespace episweep {
namespace {

void log_completion(const RunReport& report, const std::string& file) {
  if (report.seconds == 0) {
    log_info("{} is complete already; --overwrite computes it again", file);
  } else {
    log_info("{} is complete, after {} ({} of it writing)", file, duration_text(report.seconds),
             duration_text(report.writing_seconds));
  }
}

}  // namespace

Job job_to_run(const Arguments& arguments, const Registry& registry, const Ranks& ranks) {
  return job_of(arguments, registry, [&](const Job& job) {
    // Series and snapshots can be sized only afterwards, and a refusal must not blame another part.
    if (job.record.series || !job.record.snapshots.empty()) return;
    check_memory(Ranks(), footprint_of(job, job.points() / ranks.size()));
  });
}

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
