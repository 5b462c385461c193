#pragma once

// The random graphs. Each generator replaces `edges` with a list that has no loop and no repeat,
// and allocates nothing once its vectors have grown to size.

#include <cstdint>
#include <vector>

#include "engine/network/graph.hpp"
#include "engine/random/philox.hpp"

namespace episweep {

/// Links each pair with the given probability, in time O(sites + edges): Batagelj and Brandes,
/// "Efficient generation of large random networks".
void draw_erdos_renyi(Site sites, double probability, ReplicaKey key, std::vector<Edge>& edges);

/// Links each site of a ring to the next `reach`, for 2 reach < sites. Then, with probability
/// `rewiring`, each link's far end moves to a random site that is not yet a neighbour.
void draw_watts_strogatz(Site sites, std::uint32_t reach, double rewiring, ReplicaKey key,
                         std::vector<Edge>& edges, std::vector<std::uint32_t>& scratch);

/// Starts from `links` + 1 sites that are all linked. Each further site links to `links` different
/// earlier ones, chosen in proportion to their degrees.
void draw_barabasi_albert(Site sites, std::uint32_t links, ReplicaKey key, std::vector<Edge>& edges,
                          std::vector<std::uint32_t>& scratch);

}  // namespace episweep
