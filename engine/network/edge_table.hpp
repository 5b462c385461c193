#pragma once

// The links as a file lists them, whatever its form.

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
  std::vector<double> weights{};  ///< one for each edge, if they are used
  std::string form{};
  bool declares_direction = false;  ///< the file says that its links have one
  bool lists_both_ways = false;     ///< its form may give an undirected link at both ends
};

/// Throws InputError rather than guess, wherever a guess could make up a site.
EdgeTable parse_edge_table(std::string_view text, std::string_view name,
                           const EdgeListOptions& options);

}  // namespace episweep
