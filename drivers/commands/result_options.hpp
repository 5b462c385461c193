#pragma once

// What the commands that read a result have in common.

#include <vector>

#include "drivers/commands/command.hpp"
#include "drivers/commands/output_guard.hpp"
#include "engine/base/log.hpp"
#include "engine/store/result_reader.hpp"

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

/// Opens FILE, and warns of what its means cannot be trusted for.
inline ResultReader result_of(const Arguments& arguments) {
  const std::filesystem::path file = arguments.text("FILE").value();
  guard_standard_output({&file, 1});
  ResultReader result(file);
  if (const auto caution = result.caution()) log_warning("{}", *caution);
  return result;
}

}  // namespace episweep
