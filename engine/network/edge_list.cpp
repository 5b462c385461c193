#include "engine/network/edge_list.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/text_file.hpp"
#include "engine/network/edge_table.hpp"

namespace episweep {
namespace {

std::uint64_t packed(Edge edge) {
  return std::uint64_t{edge.a} << 32 | edge.b;
}

/// Result files keep this value, so it must never change. The mixer is that of SplitMix64.
std::string digest_of(Site sites, std::span<const Edge> edges) {
  std::uint64_t hash = 0;
  const auto absorb = [&hash](std::uint64_t word) {
    hash = (hash ^ word) + 0x9e37'79b9'7f4a'7c15;
    hash = (hash ^ hash >> 30) * 0xbf58'476d'1ce4'e5b9;
    hash = (hash ^ hash >> 27) * 0x94d0'49bb'1331'11eb;
    hash ^= hash >> 31;
  };
  absorb(sites);
  for (const Edge edge : edges) absorb(packed(edge));
  return fmt::format("{:016x}", hash);
}

EdgeList to_edge_list(EdgeTable table, std::string_view name, const EdgeListOptions& options) {
  std::vector<Edge>& edges = table.edges;
  if (edges.empty()) {
    throw InputError(fmt::format("{}: there are no links; put one on each line, as in 0 1", name));
  }
  if (edges.size() > max_edges || table.sites > max_sites) {
    throw InputError(fmt::format("{}: the limits are {} links and {} sites; use a part of the list",
                                 name, max_edges, max_sites));
  }
  const Site sites = options.sites.value_or(table.sites);
  if (sites < table.sites) {
    throw ParameterError("N", fmt::format("N = {} is fewer than the {} sites that {} names; "
                                          "raise N or leave it out",
                                          sites, table.sites, name));
  }

  EdgeList list;
  list.warnings = std::move(table.warnings);
  list.ids = std::move(table.ids);
  list.loops = std::erase_if(edges, [](Edge edge) { return edge.a == edge.b; });
  for (Edge& edge : edges) edge = {std::min(edge.a, edge.b), std::max(edge.a, edge.b)};
  std::sort(edges.begin(), edges.end(), [](Edge x, Edge y) { return packed(x) < packed(y); });
  const auto repeats = std::unique(edges.begin(), edges.end());
  list.repeats = edges.end() - repeats;
  edges.erase(repeats, edges.end());

  list.digest = digest_of(sites, edges);
  auto graph = std::make_shared<Graph>();
  graph->assign(sites, edges);
  list.graph = std::move(graph);
  return list;
}

}  // namespace

EdgeList parse_edge_list(std::string_view text, std::string_view name,
                         const EdgeListOptions& options) {
  return to_edge_list(parse_edge_table(text, name, options), name, options);
}

EdgeList read_edge_list(const std::filesystem::path& path, const EdgeListOptions& options) {
  const std::string name = path.string();
  // The text is freed before the graph is built.
  EdgeTable table = parse_edge_table(read_text_file(path, max_edge_list_bytes), name, options);
  EdgeList list = to_edge_list(std::move(table), name, options);
  spdlog::info("{}: {} and {}; dropped {} and {}", name, count_text(list.graph->sites(), "site"),
               count_text(list.graph->offsets().back() / 2, "link"),
               count_text(list.repeats, "repeated link"), count_text(list.loops, "self-loop"));
  for (const std::string& warning : list.warnings) spdlog::warn("{}: {}", name, warning);
  return list;
}

}  // namespace episweep
