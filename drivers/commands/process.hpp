#pragma once

// Runs other programs. No shell sees their arguments.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace episweep {

/// A program, which is looked for on PATH, and its arguments.
using Words = std::vector<std::string>;

/// What becomes of a program's standard output and standard error.
enum class Streams {
  shared,          ///< both are ours
  output_kept,     ///< its output is returned, and its errors go to ours
  everything_kept  ///< both are returned, as one text
};

struct Finished {
  std::optional<int> status{};  ///< nothing if the program could not start or was killed
  std::string text{};
};

/// Waits for the program to end.
Finished call(Words words, Streams streams);

/// Puts the program in the place of this process. Throws std::system_error if it cannot start.
[[noreturn]] void become(Words words);

/// The file of the running program, which may be a user's own build with other models.
std::filesystem::path this_program();

}  // namespace episweep
