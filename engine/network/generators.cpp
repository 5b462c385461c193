#include "engine/network/generators.hpp"

#include <algorithm>
#include <span>

#include "engine/random/stream.hpp"

namespace episweep {

void draw_watts_strogatz(Site sites, std::uint32_t reach, double rewiring, ReplicaKey key,
                         std::vector<Edge>& edges, std::vector<std::uint32_t>& scratch) {
  edges.clear();
  for (Site site = 0; site < sites; ++site) {
    for (std::uint32_t n = 1; n <= reach; ++n) edges.push_back({site, (site + n) % sites});
  }

  // A link's near end never moves, so a link is in the row of one of its two ends.
  const auto row_of = [&](Site site) {
    return std::span(edges).subspan(std::size_t{site} * reach, reach);
  };
  const auto leads_to = [&](Site from, Site to) {
    const auto row = row_of(from);
    return std::find(row.begin(), row.end(), Edge{from, to}) != row.end();
  };
  std::vector<std::uint32_t>& degree = scratch;
  degree.assign(sites, 2 * reach);
  Stream stream(key, Purpose::network);
  const Chance rewired(rewiring);
  for (std::uint32_t n = 0; n < reach; ++n) {
    for (Site site = 0; site < sites; ++site) {
      if (!stream.happens(rewired) || degree[site] == sites - 1) continue;
      Site other = site;
      while (other == site || leads_to(site, other) || leads_to(other, site)) {
        other = stream.below(sites);
      }
      Edge& edge = row_of(site)[n];
      --degree[edge.b];
      ++degree[other];
      edge.b = other;
    }
  }
}

void draw_barabasi_albert(Site sites, std::uint32_t links, ReplicaKey key, std::vector<Edge>& edges,
                          std::vector<std::uint32_t>& scratch) {
  edges.clear();
  for (Site site = 1; site <= links; ++site) {
    for (Site other = 0; other < site; ++other) edges.push_back({site, other});
  }

  std::vector<Site>& last_chosen_by = scratch;
  last_chosen_by.assign(sites, 0);
  Stream stream(key, Purpose::network);
  for (Site site = links + 1; site < sites; ++site) {
    // A random end of a random link is a site chosen in proportion to its degree.
    const auto ends = static_cast<std::uint32_t>(2 * edges.size());
    for (std::uint32_t made = 0; made < links;) {
      const std::uint32_t end = stream.below(ends);
      const Site other = end % 2 == 0 ? edges[end / 2].a : edges[end / 2].b;
      if (last_chosen_by[other] == site) continue;
      last_chosen_by[other] = site;
      edges.push_back({site, other});
      ++made;
    }
  }
}

}  // namespace episweep
