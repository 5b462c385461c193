#pragma once

// The subcommands. Each is defined in the file of its name.

#include <vector>

#include "drivers/commands/command.hpp"

namespace episweep {

// Declarations.
Command run_command();
Command refine_command();
Command plan_command();
Command submit_command();
Command status_command();
Command merge_command();
Command show_command();
Command plot_command();
Command export_command();
Command fit_command();
Command boundary_command();
Command threshold_command();
Command scaling_command();
Command network_command();
Command models_command();

/// In the order of the help.
inline std::vector<Command> all_commands() {
  // clang-format off
  return {
      // One to a line.
      run_command(),
      refine_command(),
      plan_command(),
      submit_command(),
      status_command(),
      merge_command(),
      show_command(),
      plot_command(),
      export_command(),
      fit_command(),
      boundary_command(),
      threshold_command(),
      scaling_command(),
      network_command(),
      models_command(),
  };
  // clang-format on
}

}  // namespace episweep
