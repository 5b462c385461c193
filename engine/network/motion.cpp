#include "engine/network/motion.hpp"

#include <utility>

namespace episweep {

void Motion::list_vacancies(const Graph& graph, Site site, std::span<const std::uint8_t> states) {
  const std::uint32_t degree = graph.degree(site);
  vacancies_.resize(degree);
  std::size_t count = 0;
  for (std::uint32_t n = 0; n < degree; ++n) {
    const Site other = graph.neighbour(site, n);
    vacancies_[count] = other;
    count += static_cast<std::size_t>(states[other] == empty_site);
  }
  vacancies_.resize(count);
}

std::span<const Move> Motion::move(const Graph& graph, Chance mobility, ReplicaKey key,
                                   std::uint32_t step, std::span<std::uint8_t> states,
                                   std::uint8_t immobile) {
  Stream stream(key, Purpose::motion, step);
  moves_.clear();
  bool listed = false;
  for (Site site = 0; site < graph.sites(); ++site) {
    if (states[site] == empty_site || states[site] == immobile) continue;
    if (!stream.happens(mobility)) continue;
    // On a complete graph all agents see the same vacancies.
    if (!listed) list_vacancies(graph, site, states);
    listed = graph.is_complete();
    if (vacancies_.empty()) continue;
    moves_.push_back(
        {site, vacancies_[stream.below(static_cast<std::uint32_t>(vacancies_.size()))]});
  }

  // Granting the claims in a random order makes each claimant as likely as the others to be first.
  stream.sample(std::span(moves_), moves_.size());
  std::size_t granted = 0;
  for (const Move claim : moves_) {
    if (states[claim.to] != empty_site) continue;
    states[claim.to] = std::exchange(states[claim.from], empty_site);
    moves_[granted++] = claim;
  }
  return std::span(moves_).first(granted);
}

}  // namespace episweep
