#pragma once

#include <span>

#include "drivers/commands/command.hpp"
#include "engine/models/registry.hpp"

namespace episweep {

/// The whole `episweep` program, for the models of `registry`. Returns the exit status.
///
/// When mpirun or srun start several copies, the standard output is that of the first alone. Any
/// that fails says why, but bad input is reported once if the first meets it too and the launcher
/// then ends the others.
int command_line(int argc, char** argv, const Registry& registry);

/// The same, with another set of subcommands.
int command_line(int argc, char** argv, const Registry& registry,
                 std::span<const Command> commands);

}  // namespace episweep
