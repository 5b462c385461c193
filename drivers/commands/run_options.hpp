#pragma once

// What the commands that run sweeps have in common.

#include <vector>

#include "drivers/commands/job_options.hpp"
#include "engine/base/log.hpp"
#include "engine/run/run_sweep.hpp"
#include "engine/sweep/work.hpp"

namespace episweep {

/// The options of a job, then a command's `own`, then those that say how to run it.
inline std::vector<Option> run_options(std::vector<Option> own) {
  own.insert(own.end(), {{.name = "--threads",
                          .help = "Threads of each rank; by default its share of the processors",
                          .value_name = "N"},
                         {.name = "--time-limit",
                          .help = "Save and stop after this time, such as 90s, 30m or 8h",
                          .value_name = "TIME"},
                         {.name = "--require-progress",
                          .help = "Exit with 1, not 3, if no replica ends within the time limit",
                          .kind = Option::Kind::flag},
                         {.name = "--checkpoint-every",
                          .help = "Save at least this often (5m)",
                          .value_name = "TIME"},
                         {.name = "--quiet",
                          .help = "Show only warnings and errors",
                          .kind = Option::Kind::flag,
                          .short_name = "-q"}});
  return job_options(own);
}

/// What the last of those ask for, with the output left to the command. --quiet holds from here on.
inline RunOptions read_run_options(const Arguments& arguments) {
  RunOptions options{.output = {},
                     .time_limit = arguments.duration("--time-limit"),
                     .checkpoint_every = arguments.duration("--checkpoint-every"),
                     .quiet = arguments.has("--quiet")};
  if (const auto threads = arguments.integer("--threads", 1, max_threads)) {
    options.threads = static_cast<int>(*threads);
  }
  if (options.quiet) set_log_level(LogLevel::warning);
  return options;
}

}  // namespace episweep
