#include "engine/network/graph.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "engine/base/huge_pages.hpp"

namespace episweep {

/// An edge {a, b} puts a into b's row if `forward`, and b into a's if `backward`.
template <bool forward, bool backward>
void Graph::fill_rows(Site sites, std::span<const Edge> edges, std::span<const double> weights) {
  forget_weights_and_direction();
  directed_ = forward != backward;
  sites_ = sites;
  reserve_on_huge_pages(offsets_, std::size_t{sites} + 1);
  offsets_.assign(std::size_t{sites} + 1, 0);
  for (const Edge edge : edges) {
    if constexpr (backward) ++offsets_[edge.a];
    if constexpr (forward) ++offsets_[edge.b];
  }
  max_degree_ = *std::max_element(offsets_.begin(), offsets_.end());

  // Point each offset at its row's end, then fill the rows backward, which leaves it at the start.
  for (Site site = 0; site < sites; ++site) offsets_[site + 1] += offsets_[site];
  reserve_on_huge_pages(targets_, std::size_t{offsets_.back()} + 1);
  targets_.resize(std::size_t{offsets_.back()} + 1);
  targets_.back() = 0;
  const auto fill = [&](auto put) {
    for (std::size_t n = edges.size(); n-- > 0;) {
      const auto [a, b] = edges[n];
      if constexpr (forward) put(--offsets_[b], a, n);
      if constexpr (backward) put(--offsets_[a], b, n);
    }
  };
  if (weights.empty()) {
    fill([&](std::uint32_t place, Site other, std::size_t) { targets_[place] = other; });
    return;
  }
  weights_.resize(targets_.size());
  fill([&](std::uint32_t place, Site other, std::size_t edge) {
    targets_[place] = other;
    weights_[place] = weights[edge];
  });
}

void Graph::assign(Site sites, std::span<const Edge> edges) {
  fill_rows<true, true>(sites, edges, {});
}

void Graph::assign(Site sites, std::span<const Edge> edges, std::span<const double> weights,
                   Direction direction) {
  if (direction == Direction::undirected) {
    fill_rows<true, true>(sites, edges, weights);
    return;
  }
  fill_rows<true, false>(sites, edges, weights);
  auto reversed = std::make_shared<Graph>();
  reversed->fill_rows<false, true>(sites, edges, weights);
  reversed_ = std::move(reversed);
}

void Graph::assign_ring(Site sites) {
  assign_computed(sites, 2, sites < 2 ? 0 : sites - 2);
}

void Graph::assign_complete(Site sites) {
  assign_computed(sites, sites - 1, 1);
}

void Graph::assign_regular(std::uint32_t degree, std::vector<Site> neighbours) {
  forget_weights_and_direction();
  sites_ = static_cast<Site>(neighbours.size() / degree);
  max_degree_ = degree;
  offsets_.resize(std::size_t{sites_} + 1);
  for (Site site = 0; site <= sites_; ++site) offsets_[site] = site * degree;
  targets_ = std::move(neighbours);
  targets_.push_back(0);
}

void Graph::assign_interleaved(std::span<const Graph* const> graphs) {
  forget_weights_and_direction();
  const auto depth = static_cast<Site>(graphs.size());
  std::size_t ends = 0;
  max_degree_ = 0;
  for (const Graph* graph : graphs) {
    ends += graph->offsets_.back();
    max_degree_ = std::max(max_degree_, graph->max_degree_);
  }
  sites_ = graphs.front()->sites_ * depth;
  offsets_.assign(std::size_t{sites_} + 1, static_cast<std::uint32_t>(ends));
  targets_.assign(ends + 1, 0);
  std::uint32_t place = 0;
  for (Site site = 0; site < graphs.front()->sites_; ++site) {
    for (Site g = 0; g < depth; ++g) {
      offsets_[site * depth + g] = place;
      const Graph& graph = *graphs[g];
      for (std::uint32_t n = graph.offsets_[site], end = graph.offsets_[site + 1]; n < end; ++n) {
        targets_[place++] = graph.targets_[n] * depth + g;
      }
    }
  }
}

std::uint64_t Graph::links() const {
  const std::uint64_t ends = is_stored() ? offsets_.back() : std::uint64_t{sites_} * max_degree_;
  return directed_ ? ends : ends / 2;
}

const Graph& Graph::reversed() const {
  if (!directed_) return *this;
  if (!reversed_) throw std::logic_error("a reversed graph was reversed again");
  return *reversed_;
}

void Graph::forget_weights_and_direction() {
  weights_.clear();
  directed_ = false;
  reversed_.reset();
}

void Graph::assign_computed(Site sites, std::uint32_t degree, std::uint32_t stride) {
  forget_weights_and_direction();
  sites_ = sites;
  max_degree_ = degree;
  stride_ = stride;
  offsets_.clear();
  targets_.clear();
}

}  // namespace episweep
