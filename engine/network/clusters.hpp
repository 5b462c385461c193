#pragma once

#include <cstdint>
#include <span>

#include "engine/network/graph.hpp"

namespace episweep {

/// The state of a site that holds no agent, in every model.
inline constexpr std::uint8_t empty_site = 0;

struct Clusters {
  std::uint32_t count = 0;
  std::uint32_t largest = 0;  ///< in sites
};

/// The connected sets of sites with equal states. Empty sites belong to none.
Clusters find_clusters(const Graph& graph, std::span<const std::uint8_t> states);

}  // namespace episweep
