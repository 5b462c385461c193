#pragma once

// From the links as a file lists them, to each link once and in order.

#include <string>

#include "engine/network/edge_list.hpp"
#include "engine/network/edge_table.hpp"

namespace episweep {

/// Drops the table's loops and links of weight 0, merges its repeats, and sorts what is left.
/// Weights that are all 1 are dropped too. The counts and the warnings go into `list`.
void simplify(EdgeTable& table, const EdgeListOptions& options, EdgeList& list);

/// Of a simplified table. Result files keep this value, so it must never change.
std::string digest_of(Site sites, const EdgeTable& table, Direction direction);

}  // namespace episweep
