#pragma once

// How ranks share the processors and the memory of their nodes.

#include <optional>

#include "engine/cluster/ranks.hpp"
#include "engine/sweep/footprint.hpp"

namespace episweep {

struct ThreadCounts {
  int threads;      ///< of this rank
  int all_threads;  ///< of all ranks
};

/// Gives each rank the `wanted` threads, or else OMP_NUM_THREADS, or else its share of the
/// processors that it may use. Warns if a launcher's binding cramps them. Collective.
ThreadCounts assign_threads(const Ranks& ranks, std::optional<int> wanted);

/// The threads that every rank has processors for: 0 if some ranks must share one. Collective.
int least_share(const Ranks& ranks);

/// Throws InputError on every rank unless all nodes have room for their ranks. Collective.
void check_memory(const Ranks& ranks, const Footprint& own);

}  // namespace episweep
