#pragma once

// What a network is like, and where its epidemic thresholds lie in the mean field.

#include <cstdint>

#include "engine/network/clusters.hpp"
#include "engine/network/graph.hpp"

namespace episweep {

/// Values of b / c in continuous time. They are infinite where no outbreak can grow.
struct MeanFieldThresholds {
  double sir = 0;
  double sis = 0;
};

/// A degree counts the sites that can infect a site.
struct NetworkStatistics {
  Site sites = 0;
  std::uint64_t links = 0;
  Clusters components{};  ///< whatever the links' direction
  Site isolated = 0;
  double mean_degree = 0;
  double mean_squared_degree = 0;
  std::uint32_t max_degree = 0;

  /// The chance of passing along a link above which SIR spreads, if all links had one weight:
  /// <k> / (<k^2> - <k>) on an undirected network.
  double transmissibility = 0;

  MeanFieldThresholds per_edge{};  ///< a link's rate is b times its weight
  MeanFieldThresholds fraction{};  ///< and is divided by the weight of all links into its target
};

/// A threshold is where the paths of two links, each link counted with its chance or its rate,
/// outweigh the single links. In SIR a path cannot lead back to the site that it came from.
///
/// The neighbours in a directed graph must ascend, as they do in one from a file.
NetworkStatistics statistics_of(const Graph& graph);

/// The same for a connected network whose sites all have one degree.
NetworkStatistics regular_statistics(Site sites, std::uint32_t degree);

}  // namespace episweep
