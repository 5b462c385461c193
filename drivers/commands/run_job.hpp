#pragma once

#include <functional>

#include "drivers/commands/command.hpp"
#include "engine/run/run_sweep.hpp"

namespace episweep {

/// Runs a job on all ranks, and says how that ended. Each rank makes the job for itself.
ExitStatus run_job(const Arguments& arguments, RunOptions options,
                   const std::function<Job(const Ranks&)>& make_job);

}  // namespace episweep
