#pragma once

// What the commands that take a job have in common.

#include <vector>

#include "drivers/commands/command.hpp"
#include "drivers/commands/output_guard.hpp"
#include "engine/job/job_file.hpp"
#include "engine/job/job_screen.hpp"

namespace episweep {

/// The operand JOB and the option --set, followed by a command's `own` options.
inline std::vector<Option> job_options(const std::vector<Option>& own = {}) {
  std::vector<Option> options{
      {.name = "JOB", .help = "The job file", .required = true},
      {.name = "--set",
       .help = "Replace a key of the job, as in c=0.2, 'L=[40, 80]' or b=0:1:0.1 (from:to:step)",
       .kind = Option::Kind::many,
       .value_name = "KEY=VALUE"}};
  options.insert(options.end(), own.begin(), own.end());
  return options;
}

/// The job that those two describe.
inline Job job_of(const Arguments& arguments, const Registry& registry,
                  const JobScreen& screen = {}) {
  const std::filesystem::path file = arguments.text("JOB").value();
  Job job = load_screened_job(file, arguments.list("--set"), registry, screen);
  guard_standard_output(inputs_of(job, file));
  return job;
}

}  // namespace episweep
