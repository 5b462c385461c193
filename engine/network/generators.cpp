#include "engine/network/generators.hpp"

#include <algorithm>
#include <span>

#include "engine/base/portable_math.hpp"
#include "engine/random/exponentials.hpp"
#include "engine/random/stream.hpp"

namespace episweep {

void draw_erdos_renyi(Site sites, double probability, ReplicaKey key, std::vector<Edge>& edges) {
  edges.clear();
  if (sites < 2 || probability < 0x1p-900) return;  // below this the mean gap would overflow

  // The pairs are taken in the order (1, 0), (2, 0), (2, 1), (3, 0), ..., and the number of
  // unlinked ones before the next link is the integer part of an exponential variate.
  const double mean_gap = probability < 1 ? -1 / portable::log1p(-probability) : 0;
  Exponentials gaps(key, Purpose::network);
  for (std::int64_t row = 1, column = -1;;) {
    column += 1 + static_cast<std::int64_t>(std::min(mean_gap * gaps.next(), 0x1p62));
    while (column >= row) {
      column -= row;
      if (++row == sites) return;
    }
    edges.emplace_back() = {static_cast<Site>(row), static_cast<Site>(column)};
  }
}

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
