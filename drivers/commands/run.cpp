#include <spdlog/spdlog.h>

#include "drivers/commands/commands.hpp"
#include "drivers/commands/output_guard.hpp"
#include "drivers/commands/run_options.hpp"
#include "drivers/commands/simd_option.hpp"
#include "engine/base/error.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/signals.hpp"
#include "engine/base/stopwatch.hpp"
#include "engine/run/deadline.hpp"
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

/// Shortens the time limit to what SLURM allows. Returns the name of the limit that holds.
std::string_view heed_slurm(std::optional<double>& time_limit) {
  const std::optional<double> allowed = slurm_time_limit();
  if (!allowed || (time_limit && *time_limit <= *allowed)) return "the time limit";
  time_limit = allowed;
  return "SLURM's time limit";
}

void log_outcome(const RunReport& report, const RunOptions& options, std::string_view limit) {
  const std::string file = options.output.string();
  if (!report.progress.complete()) {
    spdlog::warn(
        "stopped by {} with {} done and saved in {}; the same command{} goes on from there",
        stop_signal().value_or(report.out_of_time ? limit : "a signal to another rank"),
        percent_text(report.progress.done, report.progress.wanted), file,
        options.overwrite ? " without --overwrite" : "");
  } else if (report.seconds == 0) {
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
    const std::string_view limit = ranks.is_master() ? heed_slurm(options.time_limit) : "";

    const RunReport report = run_sweep(ranks, job, options);
    if (ranks.is_master()) log_outcome(report, options, limit);
    if (!report.progress.complete()) status = ExitStatus::stopped_early;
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
