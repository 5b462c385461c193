#pragma once

// What a command may write over. Every command asks here before it does any work.

#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

#include "engine/job/job.hpp"

namespace episweep {

enum class OutputKind {
  result,
  result_or_other,  ///< of a command that itself refuses another kind, unless it has --overwrite
  scaling_table,
  picture,
  submitted_job
};

/// The files that a job names, such as its edge list, after the `job_file` itself if there is one.
std::vector<std::filesystem::path> inputs_of(const Job& job,
                                             const std::filesystem::path& job_file = {});

/// Throws InputError if writing `output` would destroy one of the `inputs`, by whatever name or
/// link, or any job file, or a file of another kind. `option` is how to name another output.
void guard_output(const std::filesystem::path& output, OutputKind kind,
                  std::span<const std::filesystem::path> inputs, std::string_view option = "-o");

/// Throws InputError if the shell has sent the standard output to one of the `inputs`.
void guard_standard_output(std::span<const std::filesystem::path> inputs);

}  // namespace episweep
