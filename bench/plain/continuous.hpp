#pragma once

// Continuous time by the per-edge rule, with c = 1, as the field's event-driven programs do it.
// Each keeps its memory from one replica to the next, and takes logarithms in single precision.

#include <cstdint>
#include <utility>
#include <vector>

#include "bench/plain/graph.hpp"

namespace plain {

/// SIR from one random seed, with a heap of the times of infection.
class HeapSir {
 public:
  explicit HeapSir(const Graph& graph);

  /// Returns the recovered density.
  double run(double b, std::uint64_t seed);

 private:
  const Graph& graph_;
  std::vector<float> time_;  // of each site's infection, as far as it is known
  std::vector<int> cases_;
  std::vector<std::pair<float, int>> heap_;
};

/// SIS from all sites infected. The source of a contact is drawn from the list of the infected, and
/// accepted in proportion to its degree.
class ListSis {
 public:
  explicit ListSis(const Graph& graph);

  /// Returns the infected density at that time.
  double run(double b, double time, std::uint64_t seed);

 private:
  int degree(int site) const { return static_cast<int>(graph_(site).size()); }

  const Graph& graph_;
  int max_degree_ = 0;
  std::vector<int> infected_;
  std::vector<std::uint8_t> is_infected_;
};

}  // namespace plain
