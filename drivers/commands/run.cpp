#include <fmt/format.h>

#include "drivers/commands/commands.hpp"
#include "drivers/commands/output_guard.hpp"
#include "drivers/commands/run_job.hpp"
#include "drivers/commands/run_options.hpp"
#include "drivers/commands/simd_option.hpp"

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
  options.skip = arguments.text("--skip").value_or("");
  return options;
}

ExitStatus run(const Arguments& arguments, const Registry& registry) {
  const RunOptions options = options_of(arguments);
  return run_job(arguments, options, [&](const Ranks& ranks) {
    Job job = job_to_run(arguments, registry, ranks);
    std::vector<fs::path> inputs = inputs_of(job, arguments.text("JOB").value());
    if (!options.skip.empty()) inputs.push_back(options.skip);
    if (ranks.is_master()) guard_output(options.output, OutputKind::result_or_other, inputs);
    return job;
  });
}

}  // namespace

Command run_command() {
  return {
      .name = "run",
      .summary = "Run a job; if its output exists, compute only the points and replicas it lacks",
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
          {.name = "--skip",
           .help = "Leave out what this earlier result holds, for 'merge' to join",
           .value_name = "FILE"},
          {.name = "--overwrite",
           .help = "Start afresh, and replace the output",
           .kind = Option::Kind::flag},
      }),
      .run = run};
}

}  // namespace episweep
