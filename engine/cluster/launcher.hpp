#pragma once

// What mpirun or srun tell a process through its environment. None of this starts MPI.

#include <optional>
#include <string>
#include <vector>

namespace episweep {

/// How this process was started.
struct Launch {
  std::optional<int> rank{};  ///< nothing without a launcher
  std::optional<int> size{};  ///< the processes started together; nothing if that is not told

  bool serves_mpi = false;   ///< by any mpirun, or by an srun with PMI
  bool by_open_mpi = false;  ///< by the mpirun of Open MPI
  bool in_slurm_step = false;

  /// The launcher itself started this program several times, and this is not the first copy. It is
  /// false for a program that a task's script runs, since each task may do something else.
  bool is_further_copy = false;
};

Launch this_launch();

/// Whether this process has started MPI, even if it has ended it since.
bool mpi_was_started();

/// The words that start a program on that many ranks of this machine, each free to use every core.
std::vector<std::string> mpirun_words(int ranks);

}  // namespace episweep
