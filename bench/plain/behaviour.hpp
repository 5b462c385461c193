#pragma once

// The rules of docs/behaviour-models.md, written down as they read, with the default parameters.

#include <cstdint>

namespace plain {

/// The pair game on a square lattice, until the last case recovers. Returns the recovered density.
double quarantine(int side, double zeta, std::uint64_t seed);

/// Opinions without a disease, comparing all pairs of active agents, for `steps` steps or until
/// consensus. Returns the density of active agents at the end.
double opinion(int agents, int steps, std::uint64_t seed);

}  // namespace plain
