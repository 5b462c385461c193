#include <spdlog/spdlog.h>

#include "drivers/commands/commands.hpp"
#include "drivers/commands/output_guard.hpp"
#include "drivers/commands/run_options.hpp"
#include "drivers/commands/simd_option.hpp"
#include "drivers/commands/time_slot.hpp"
#include "engine/base/error.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/stopwatch.hpp"
#include "engine/run/run_sweep.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

/// The job's name with .h5, in the working folder. Each shard has a name of its own.
fs::path default_output(const fs::path& job, Shard shard) {
  const std::string part =
      shard.whole() ? "" : fmt::format(".shard-{}-of-{}", shard.index, shard.count);
  return job.stem().string() + part + ".h5";
}

RunOptions options_of(const Arguments& arguments) {
  RunOptions options = read_run_options(arguments);
  if (const auto shard = arguments.text("--shard")) options.shard = parse_shard(*shard);
  const fs::path job = arguments.text("JOB").value();
  options.output = arguments.text("--output").value_or(default_output(job, options.shard));
  options.overwrite = arguments.has("--overwrite");
  return options;
}

void log_completion(const RunReport& report, const std::string& file) {
  if (report.seconds == 0) {
    spdlog::info("{} is complete already; --overwrite computes it again", file);
  } else {
    spdlog::info("{} is complete, after {} ({} of it writing)", file, duration_text(report.seconds),
                 duration_text(report.writing_seconds));
  }
}

ExitStatus run(const Arguments& arguments, const Registry& registry) {
  const Stopwatch started;
  RunOptions options = options_of(arguments);
  ExitStatus status = ExitStatus::complete;
  with_ranks([&](const Ranks& ranks) {
    Job job;
    ranks.together([&] {
      apply_simd_option(arguments);
      job = job_of(arguments, registry);
      if (!ranks.is_master()) return;
      guard_output(options.output, OutputKind::result_or_other,
                   inputs_of(job, arguments.text("JOB").value()));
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

}  // namespace

Command run_command() {
  return {.name = "run",
          .summary = "Run a job, or go on with it if its output exists",
          .example = "episweep run job.toml -o out.h5 --set replicas=1000 --time-limit 8h",
          .options = run_options({
              {.name = "--output",
               .help = "The result file; by default the job's name with .h5",
               .value_name = "OUT.h5",
               .short_name = "-o"},
              simd_option(),
              {.name = "--shard",
               .help = "Run part I of K, counting from 0, for 'merge' to join",
               .value_name = "I/K"},
              {.name = "--overwrite",
               .help = "Start afresh, and replace the output",
               .kind = Option::Kind::flag},
          }),
          .run = run};
}

}  // namespace episweep
