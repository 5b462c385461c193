#pragma once

// The rules of docs/models.md, written down as they read: one point and one replica at a time.

#include <cstdint>

namespace plain {

struct Population {
  double dilution = 0;
  double mobility = 0;
};

/// The zombie model on an Erdős–Rényi graph, with the default parameters. It stops once the
/// zombies are gone. Returns their density, averaged over the last 100 of 600 steps.
double zombie(int sites, double mu, double b, Population population, std::uint64_t seed);

/// Synchronous SIR with b = 1 - c on the square lattice, from one seed. It stops at extinction, or
/// after `steps` if that is sooner. Returns the recovered density.
double lattice_sir(int side, double c, Population population, int steps, std::uint64_t seed);

}  // namespace plain
