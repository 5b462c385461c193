#pragma once

// The subcommands. Each is defined in the file of its name.

#include <vector>

#include "drivers/commands/command.hpp"

namespace episweep {

// Declarations.

/// In the order of the help.
inline std::vector<Command> all_commands() {
  return {
      // One to a line.
  };
}

}  // namespace episweep
