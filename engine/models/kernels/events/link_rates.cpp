#include "engine/models/kernels/events/link_rates.hpp"

#include <algorithm>

namespace episweep {

void LinkRates::assign(const Graph& graph) {
  graph_ = &graph;
  outward_ = &graph.reversed();

  const std::uint64_t if_regular = std::uint64_t{graph.sites()} * graph.max_degree();
  const bool regular = !graph.is_stored() || graph.offsets().back() == if_regular;
  common_factor_ = 0;
  if (!graph.is_weighted() && (regular || !fraction_)) {
    common_factor_ = fraction_ ? 1.0 / std::max(graph.max_degree(), 1U) : 1;
  }

  weights_in_.assign(graph.is_weighted() && fraction_ ? graph.sites() : 0, 0);
  for (Site site = 0; site < weights_in_.size(); ++site) {
    for (std::uint32_t n = 0; n < graph.degree(site); ++n)
      weights_in_[site] += graph.weight(site, n);
  }
}

}  // namespace episweep
