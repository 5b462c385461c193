#pragma once

// The rules of docs/models.md, written down as they read: one point and one replica at a time.

#include <cstdint>
#include <vector>

#include "bench/plain/graph.hpp"

namespace plain {

struct Population {
  double dilution = 0;
  double mobility = 0;
  double exterminators = 0.1;  ///< for the zombie model
};

/// The zombie model on an Erdős–Rényi graph, with the default parameters. It stops once the
/// zombies are gone. Returns their density, averaged over the last 100 of 600 steps.
double zombie(int sites, double mu, double b, Population population, std::uint64_t seed);

/// Synchronous SIR with b = 1 - c on the square lattice, from one seed. It stops at extinction, or
/// after `steps` if that is sooner. Returns the recovered density.
double lattice_sir(int side, double c, Population population, int steps, std::uint64_t seed);

/// Synchronous SIS with b = 1 - c on the square lattice, with everyone infected at first. Returns
/// the infected density at the end.
double lattice_sis(int side, double c, int steps, std::uint64_t seed);

/// Synchronous SIR by the per-edge rule, from one random seed. It keeps a list of the infected, so
/// that its time follows the outbreak.
class ListSir {
 public:
  explicit ListSir(const Graph& graph) : graph_(graph), has_had_it_(graph.sites()) {}

  /// Returns the number of cases.
  double run(double b, double c, std::uint64_t seed);

 private:
  const Graph& graph_;
  std::vector<std::uint8_t> has_had_it_;
  std::vector<int> cases_, infected_, next_;
};

/// The table of jobs/silent-carriers.toml on an Erdős–Rényi graph: 200 sequential steps by the
/// fraction rule, from 1% infected. Returns the removed density.
double five_states(int sites, double mu, double b, std::uint64_t seed);

}  // namespace plain
