#include "bench/plain/graph.hpp"

#include <algorithm>
#include <cmath>

namespace plain {

Graph::Graph(int sites, const std::vector<std::pair<int, int>>& edges)
    : first_(sites + 1), targets_(2 * edges.size()) {
  for (const auto& [a, b] : edges) ++first_[a], ++first_[b];
  for (int site = 0; site < sites; ++site) first_[site + 1] += first_[site];
  for (const auto& [a, b] : edges) targets_[--first_[a]] = b, targets_[--first_[b]] = a;
}

Graph erdos_renyi(int sites, double mu, SplitMix& random) {
  std::vector<std::pair<int, int>> edges;
  const double rate = std::log1p(-mu / (sites - 1));
  for (int row = 1, column = -1; mu > 0 && row < sites;) {
    column += 1 + static_cast<int>(std::log(1 - random.uniform()) / rate);
    while (column >= row && row < sites) column -= row++;
    if (row < sites) edges.emplace_back(row, column);
  }
  return {sites, edges};
}

Graph barabasi_albert(int sites, int m, SplitMix& random) {
  std::vector<std::pair<int, int>> edges;
  for (int a = 1; a <= m; ++a) {
    for (int b = 0; b < a; ++b) edges.emplace_back(a, b);
  }
  for (int site = m + 1; site < sites; ++site) {
    const int older = static_cast<int>(edges.size());
    while (static_cast<int>(edges.size()) < older + m) {
      const auto [a, b] = edges[random.below(older)];
      const std::pair edge(site, random.below(2) == 0 ? a : b);
      if (std::find(edges.begin() + older, edges.end(), edge) == edges.end()) edges.push_back(edge);
    }
  }
  return {sites, edges};
}

}  // namespace plain
