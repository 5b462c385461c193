#include "engine/network/clusters.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace episweep {
namespace {

void add(Clusters& clusters, std::uint32_t size) {
  ++clusters.count;
  clusters.largest = std::max(clusters.largest, size);
}

/// Where all sites are linked, each state that occurs is one cluster.
Clusters clusters_by_state(std::span<const std::uint8_t> states) {
  std::array<std::uint32_t, 256> sizes{};
  for (const std::uint8_t state : states) ++sizes[state];
  sizes[empty_site] = 0;
  Clusters clusters;
  for (const std::uint32_t size : sizes) {
    if (size > 0) add(clusters, size);
  }
  return clusters;
}

}  // namespace

Clusters find_clusters(const Graph& graph, std::span<const std::uint8_t> states) {
  if (graph.is_complete()) return clusters_by_state(states);

  // A breadth-first search that empties each site it finds. Every neighbour is written to the
  // queue and only a match advances its end, which spares an unpredictable branch.
  std::vector<std::uint8_t> unseen(states.begin(), states.end());
  std::vector<Site> queue(states.size() + 1);
  Clusters clusters;
  for (Site start = 0; start < graph.sites(); ++start) {
    const std::uint8_t state = unseen[start];
    if (state == empty_site) continue;
    unseen[start] = empty_site;
    queue[0] = start;
    std::uint32_t size = 1;
    const auto look_around = [&](const Graph& links, Site site) {
      for (std::uint32_t n = 0, degree = links.degree(site); n < degree; ++n) {
        const Site other = links.neighbour(site, n);
        const bool joins = unseen[other] == state;
        unseen[other] = joins ? empty_site : unseen[other];
        queue[size] = other;
        size += static_cast<std::uint32_t>(joins);
      }
    };
    for (std::uint32_t next = 0; next < size; ++next) {
      look_around(graph, queue[next]);
      if (graph.is_directed()) look_around(graph.reversed(), queue[next]);
    }
    add(clusters, size);
  }
  return clusters;
}

}  // namespace episweep
