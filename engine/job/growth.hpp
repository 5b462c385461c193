#pragma once

// Jobs that differ only in their grids. A point's result does not depend on its grid, so the
// results of one such job serve the other.

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/job/job.hpp"

namespace episweep {

/// How the points of one job lie in the grid of another.
struct Embedding {
  /// If they do not all lie there, a line for each difference. The number of replicas is none.
  std::vector<std::string> obstacles{};

  bool same_grid = false;
  std::vector<std::uint32_t> places{};  ///< of each point, unless the grid is the same
};

Embedding embed(const Job& inner, const Job& outer);

/// A job on the smallest grid that spans those of some jobs: the one that holds the others, or else
/// the first with all their values on its axes. It is as `recall_job` gives it. If they differ in
/// more than their grids, some cannot be embedded in it. Throws InputError if it is too large.
Job spanning_job(std::span<const Job> jobs);

}  // namespace episweep
