#pragma once

// Runs the Python package in analysis/python, which draws every picture.

#include <string>
#include <vector>

#include "drivers/commands/command.hpp"

namespace episweep {

/// Does what `python3 -m MODULE ARGUMENTS...` would, for "episweep" or one of its submodules, and
/// returns its exit status. No shell sees the arguments.
///
/// The interpreter is $EPISWEEP_PYTHON, or else the first python3 on PATH that has the modules that
/// the package needs. Throws std::runtime_error, saying what to install, if there is none.
ExitStatus run_python(const std::string& module, const std::vector<std::string>& arguments);

/// Where the package was when the program was linked. An installed program finds its own copy
/// first.
const char* linked_python_folder();

}  // namespace episweep
