#pragma once

#include <span>
#include <utility>
#include <vector>

#include "bench/plain/splitmix.hpp"

namespace plain {

/// Compressed rows.
class Graph {
 public:
  Graph(int sites, const std::vector<std::pair<int, int>>& edges);

  int sites() const { return static_cast<int>(first_.size()) - 1; }

  std::span<const int> operator()(int site) const {
    return {targets_.data() + first_[site], targets_.data() + first_[site + 1]};
  }

 private:
  std::vector<int> first_, targets_;
};

// Both are drawn in O(sites + edges).
Graph erdos_renyi(int sites, double mu, SplitMix& random);
Graph barabasi_albert(int sites, int m, SplitMix& random);

}  // namespace plain
