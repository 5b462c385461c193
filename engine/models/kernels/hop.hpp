#pragma once

// Motion in continuous time.

#include <cstdint>
#include <optional>
#include <span>

#include "engine/network/clusters.hpp"
#include "engine/network/graph.hpp"
#include "engine/random/stream.hpp"

namespace episweep {

/// A uniformly random one of the neighbouring sites whose state is `empty_site`, if there is any.
inline std::optional<Site> random_vacancy(const Graph& graph, Site site,
                                          std::span<const std::uint8_t> states, Stream& stream) {
  const std::uint32_t degree = graph.degree(site);

  // Around a hub, trying at random is quicker than counting. Either way is uniform.
  for (std::uint32_t tries = degree / 8; tries > 0; --tries) {
    const Site other = graph.neighbour(site, stream.below(degree));
    if (states[other] == empty_site) return other;
  }

  std::uint32_t vacancies = 0;
  for (std::uint32_t n = 0; n < degree; ++n) {
    vacancies += static_cast<std::uint32_t>(states[graph.neighbour(site, n)] == empty_site);
  }
  if (vacancies == 0) return std::nullopt;
  for (std::uint32_t n = 0, passed = stream.below(vacancies);; ++n) {
    const Site other = graph.neighbour(site, n);
    if (states[other] == empty_site && passed-- == 0) return other;
  }
}

}  // namespace episweep
