#pragma once

#include <functional>

#include "drivers/commands/command.hpp"
#include "engine/run/run_sweep.hpp"

namespace episweep {

/// The job of the arguments. Checking millions of points takes seconds, so this first refuses a
/// grid whose sums cannot fit into the ranks' memory.
Job job_to_run(const Arguments& arguments, const Registry& registry, const Ranks& ranks);

/// Runs a job on all ranks, and says how that ended. Each rank makes the job for itself.
ExitStatus run_job(const Arguments& arguments, RunOptions options,
                   const std::function<Job(const Ranks&)>& make_job);

}  // namespace episweep
