#include "engine/network/edge_list.hpp"

#include <fmt/format.h>

#include <utility>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/text_file.hpp"
#include "engine/network/edge_table.hpp"
#include "engine/network/simple_graph.hpp"

namespace episweep {
namespace {

EdgeList to_edge_list(EdgeTable table, std::string_view name, const EdgeListOptions& options) {
  const std::vector<Edge>& edges = table.edges;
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
  list.form = std::move(table.form);
  simplify(table, options, list);

  const Direction direction =
      options.directed == true ? Direction::directed : Direction::undirected;
  list.digest = digest_of(sites, table, direction);
  auto graph = std::make_shared<Graph>();
  graph->assign(sites, edges, table.weights, direction);
  list.graph = std::move(graph);
  return list;
}

}  // namespace

std::string EdgeList::dropped() const {
  return fmt::format("{}{}{} and {}", count_text(repeats, "repeated link"),
                     repeats > 0 && graph->is_weighted() ? " (merged into the weights)" : "",
                     weightless > 0 ? ", " + count_text(weightless, "link") + " of weight 0" : "",
                     count_text(loops, "self-loop"));
}

EdgeList parse_edge_list(std::string_view text, std::string_view name,
                         const EdgeListOptions& options) {
  return to_edge_list(parse_edge_table(text, name, options), name, options);
}

EdgeList read_edge_list(const std::filesystem::path& path, const EdgeListOptions& options) {
  const std::string name = path.string();
  // The text is freed before the graph is built.
  EdgeTable table = parse_edge_table(read_text_file(path, max_edge_list_bytes), name, options);
  EdgeList list = to_edge_list(std::move(table), name, options);
  log_info("{}: {} and {}; dropped {}", name, count_text(list.graph->sites(), "site"),
           count_text(list.graph->links(), "link"), list.dropped());
  for (const std::string& warning : list.warnings) log_warning("{}: {}", name, warning);
  return list;
}

}  // namespace episweep
