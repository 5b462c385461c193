// CMake compiles this file into each program that links the commands, those built outside this tree
// too. The library itself then holds no path, and can be moved.

#include "drivers/commands/python.hpp"

const char* episweep::linked_python_folder() {
  return EPISWEEP_PYTHON_FOLDER;
}
