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

/// The table of jobs/silent-carriers.toml on an Erdős–Rényi graph: 200 sequential steps by the
/// fraction rule, from 1% infected. Returns the removed density.
double five_states(int sites, double mu, double b, std::uint64_t seed);

}  // namespace plain
