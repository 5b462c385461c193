#include "engine/cluster/launcher.hpp"

#include <mpi.h>
#include <unistd.h>

#include <fstream>
#include <limits>

#include "engine/base/host.hpp"

namespace episweep {
namespace {

// SLURM's variables come last throughout. mpirun passes on those of the batch script that calls it,
// and may itself use srun to reach the nodes.

std::optional<int> launched_processes(bool serves_mpi) {
  if (const std::optional<int> count = count_in_environment("OMPI_COMM_WORLD_SIZE")) return count;
  // The shell of `srun --pty` is one of several tasks, but what is typed into it runs alone.
  if (in_environment("SLURM_PTY_PORT") && !serves_mpi) return 1;
  for (const char* name : {"PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const std::optional<int> count = count_in_environment(name)) return count;
  }
  return serves_mpi ? std::nullopt : std::optional(1);
}

/// Whether the process that started this one had this variable from its own start.
bool inherited(const std::string& name) {
  std::ifstream environment("/proc/" + std::to_string(getppid()) + "/environ");
  for (std::string entry; std::getline(environment, entry, '\0');) {
    if (entry.starts_with(name + "=")) return true;
  }
  return false;
}

}  // namespace

Launch this_launch() {
  Launch launch;
  launch.by_open_mpi = in_environment("OMPI_COMM_WORLD_SIZE");
  launch.serves_mpi =
      launch.by_open_mpi || in_environment("PMIX_RANK") || in_environment("PMI_RANK");
  launch.in_slurm_step = in_environment("SLURM_STEP_NUM_TASKS");
  launch.size = launched_processes(launch.serves_mpi);

  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    const double rank = number_in_environment(name).value_or(-1);
    if (rank < 0 || rank > std::numeric_limits<int>::max()) continue;
    launch.rank = static_cast<int>(rank);
    launch.is_further_copy = launch.rank != 0 && launch.size != 1 && !inherited(name);
    break;
  }
  return launch;
}

bool mpi_was_started() {
  int started = 0;
  MPI_Initialized(&started);
  return started != 0;
}

std::vector<std::string> mpirun_words(int ranks) {
  std::vector<std::string> words{"mpirun", "--bind-to", "none", "-np", std::to_string(ranks)};
#ifdef OPEN_MPI
  words.emplace_back("--oversubscribe");  // the others do so unasked, and refuse the option
#endif
  return words;
}

}  // namespace episweep
