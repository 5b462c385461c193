#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "engine/cluster/ranks.hpp"
#include "engine/models/registry.hpp"
#include "engine/store/progress.hpp"

namespace episweep {

struct MergeReport {
  Progress progress;                 ///< of the output
  std::vector<std::string> missing;  ///< if it is not complete, a line for each reason
};

/// Adds up result files of jobs that differ at most in their grids, on a grid that spans them all.
/// A replica that several of them hold counts once.
///
/// Unless it may `overwrite`, it replaces only an output whose replicas are all among the inputs,
/// such as an earlier merge. Throws InputError on all ranks for what it refuses. Collective.
MergeReport merge_results(const Ranks& ranks, std::span<const std::filesystem::path> inputs,
                          const std::filesystem::path& output, bool overwrite,
                          const Registry& registry);

}  // namespace episweep
