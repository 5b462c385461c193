#pragma once

// What the commands that read a result have in common.

#include <vector>

#include "drivers/commands/command.hpp"

namespace episweep {

/// The operand FILE and the options --observable and --at, followed by a command's `own` options.
inline std::vector<Option> result_options(const std::vector<Option>& own = {}) {
  std::vector<Option> options{
      {.name = "FILE", .help = "A result, finished or not", .required = true},
      {.name = "--observable",
       .help = "Use this observable; repeat it for several",
       .kind = Option::Kind::many,
       .value_name = "NAME"},
      {.name = "--at",
       .help = "Keep this value of an axis, or a range as in t=0:100; repeat it for several",
       .kind = Option::Kind::many,
       .value_name = "AXIS=VALUE"}};
  options.insert(options.end(), own.begin(), own.end());
  return options;
}

}  // namespace episweep
