#pragma once

// The option --simd, of the commands that run or time a model.

#include "drivers/commands/command.hpp"
#include "engine/random/simd.hpp"

namespace episweep {

inline Option simd_option() {
  return {.name = "--simd",
          .help = "The instruction set, such as avx2; by default the fastest",
          .value_name = "TARGET"};
}

/// Makes the whole process use the instruction set that was asked for.
inline void apply_simd_option(const Arguments& arguments) {
  use_simd_target(arguments.text("--simd").value_or("auto"));
}

}  // namespace episweep
