// The program with a model that can be made to fail.

#include "drivers/commands/command_line.hpp"
#include "tests/support/coin_model.hpp"

int main(int argc, char** argv) {
  return episweep::command_line(argc, argv, episweep::test::coin_registry());
}
