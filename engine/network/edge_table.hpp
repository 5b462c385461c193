#pragma once

// Makes sense of the rows of an edge list: which is the header, and what the ids stand for.

#include <string>
#include <string_view>
#include <vector>

#include "engine/network/edge_list.hpp"

namespace episweep {

struct EdgeTable {
  Site sites = 0;             ///< numbered in the order of their ids
  std::vector<Edge> edges{};  ///< one for each row, loops and repeats too
  std::vector<std::string> warnings{};
  SiteIds ids{};
};

/// Throws InputError rather than guess, wherever a guess could make up a site.
EdgeTable parse_edge_table(std::string_view text, std::string_view name,
                           const EdgeListOptions& options);

}  // namespace episweep
