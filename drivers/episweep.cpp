#include "drivers/commands/command_line.hpp"

int main(int argc, char** argv) {
  return episweep::command_line(argc, argv, episweep::built_in_models());
}
