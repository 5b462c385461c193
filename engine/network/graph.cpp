#include "engine/network/graph.hpp"

#include <algorithm>
#include <utility>

namespace episweep {

void Graph::assign(Site sites, std::span<const Edge> edges) {
  sites_ = sites;
  offsets_.assign(std::size_t{sites} + 1, 0);
  for (const Edge edge : edges) {
    ++offsets_[edge.a];
    ++offsets_[edge.b];
  }
  max_degree_ = *std::max_element(offsets_.begin(), offsets_.end());

  // Point each offset at its row's end, then fill the rows backward, which leaves it at the start.
  for (Site site = 0; site < sites; ++site) offsets_[site + 1] += offsets_[site];
  targets_.resize(2 * edges.size() + 1);
  targets_.back() = 0;
  for (std::size_t n = edges.size(); n-- > 0;) {
    const auto [a, b] = edges[n];
    targets_[--offsets_[b]] = a;
    targets_[--offsets_[a]] = b;
  }
}

void Graph::assign_ring(Site sites) {
  assign_computed(sites, 2, sites < 2 ? 0 : sites - 2);
}

void Graph::assign_complete(Site sites) {
  assign_computed(sites, sites - 1, 1);
}

void Graph::assign_regular(std::uint32_t degree, std::vector<Site> neighbours) {
  sites_ = static_cast<Site>(neighbours.size() / degree);
  max_degree_ = degree;
  offsets_.resize(std::size_t{sites_} + 1);
  for (Site site = 0; site <= sites_; ++site) offsets_[site] = site * degree;
  targets_ = std::move(neighbours);
  targets_.push_back(0);
}

void Graph::assign_computed(Site sites, std::uint32_t degree, std::uint32_t stride) {
  sites_ = sites;
  max_degree_ = degree;
  stride_ = stride;
  offsets_.clear();
  targets_.clear();
}

}  // namespace episweep
