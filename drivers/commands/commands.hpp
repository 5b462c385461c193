#pragma once

// The subcommands. Each is defined in the file of its name.

#include <vector>

#include "drivers/commands/command.hpp"

namespace episweep {

// Declarations.
Command run_command();
Command plot_command();
Command models_command();

/// In the order of the help.
inline std::vector<Command> all_commands() {
  return {
      // One to a line.
      run_command(),
      plot_command(),
      models_command(),
  };
}

}  // namespace episweep
