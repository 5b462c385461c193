#pragma once

#include <fmt/format.h>

#include <string>

#include "engine/base/error.hpp"
#include "engine/network/edge_list.hpp"

namespace episweep::test {

/// Each site's neighbours, as in "1|0 2|1". A weight follows a colon.
inline std::string rows_of(const EdgeList& list) {
  const Graph& graph = *list.graph;
  std::string rows;
  for (Site site = 0; site < graph.sites(); ++site) {
    if (site > 0) rows += '|';
    for (std::uint32_t n = 0; n < graph.degree(site); ++n) {
      rows += (n > 0 ? " " : "") + std::to_string(graph.neighbour(site, n));
      if (graph.is_weighted()) rows += fmt::format(":{}", graph.weight(site, n));
    }
  }
  return rows;
}

/// The rows, or the message of the refusal.
inline std::string read(const std::string& text, const EdgeListOptions& options = {}) {
  try {
    return rows_of(parse_edge_list(text, "net", options));
  } catch (const InputError& error) {
    return error.what();
  }
}

/// All the warnings, one after the other.
inline std::string warnings_of(const std::string& text, const EdgeListOptions& options = {}) {
  std::string all;
  for (const std::string& warning : parse_edge_list(text, "net", options).warnings) all += warning;
  return all;
}

inline const std::string path_of_three = "1|0 2|1";

}  // namespace episweep::test
