#pragma once

// What we ask of SLURM, through its own commands.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "drivers/commands/process.hpp"

namespace episweep::slurm {

using JobId = std::uint32_t;

/// The indices of an array are below this: MaxArraySize, or max_array_tasks if that is less.
/// SLURM's default stands in if the controller does not say.
std::uint32_t array_limit();

/// Whether srun is known to be unable to connect Open MPI's ranks.
bool lacks_pmix();

/// A job, or one task of an array, that waits or runs.
struct Queued {
  JobId job = 0;
  std::optional<std::uint32_t> index{};
  std::string folder{};  ///< where it runs
};

/// This user's part of the queue. Throws std::runtime_error if SLURM does not answer.
std::vector<Queued> queue();

/// Runs an `sbatch --parsable ...`, whose messages go to the user. Throws std::runtime_error.
JobId submit(const Words& sbatch);

}  // namespace episweep::slurm
