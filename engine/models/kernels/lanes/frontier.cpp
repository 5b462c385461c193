#include "engine/models/kernels/lanes/frontier.hpp"

namespace episweep {

void Frontier::start(Site sites) {
  flags_.resize(sites);
  clear_visits();
  for (const Site site : reached_) flags_[site] = 0;
  reached_.clear();
  kept_ = true;
}

void Frontier::clear_visits() {
  for (const Site site : visits_) flags_[site] &= is_reached;
  visits_.clear();
}

void Frontier::visit_around(Site site, const Graph& graph) {
  const Graph& outward = graph.reversed();
  const std::uint32_t degree = outward.degree(site);
  kept_ =
      kept_ && pays(static_cast<double>(reached_.size() + visits_.size() + degree), graph.sites());
  for (std::uint32_t n = 0; n < degree && kept_; ++n) visit(outward.neighbour(site, n));
}

}  // namespace episweep
