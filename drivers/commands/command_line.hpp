#pragma once

#include <span>

#include "drivers/commands/command.hpp"
#include "engine/models/registry.hpp"

namespace episweep {

/// The whole `episweep` program, for the models of `registry`. Returns the exit status.
///
/// Under mpirun or srun, the first process speaks for all: it alone prints the help or reports bad
/// input, and the launcher passes its status on. A command that finds bad input on one rank must
/// therefore throw the InputError on rank 0 too.
int command_line(int argc, char** argv, const Registry& registry);

/// The same, with another set of subcommands.
int command_line(int argc, char** argv, const Registry& registry,
                 std::span<const Command> commands);

}  // namespace episweep
