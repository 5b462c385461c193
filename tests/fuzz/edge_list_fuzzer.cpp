// The first three bytes choose the options and the start of the file, and the rest follows that.

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "engine/base/text_file.hpp"
#include "engine/network/edge_list.hpp"
#include "tests/fuzz/fuzzer.hpp"

namespace episweep::test {
namespace {

/// Each leads to one of the readers.
constexpr std::array<std::string_view, 10> starts{
    "",
    "",
    "",
    "%%MatrixMarket matrix coordinate real general\n",
    "%%MatrixMarket matrix array real symmetric\n",
    "%%MatrixMarket ",
    "graph [ node [ id 1 ] node [ id 2 label \"a\" ] edge [ source 1 target 2 ",
    "<graphml><key id='w' attr.name='weight'/><graph><node id='1'/><edge source='1' target='1'>",
    "*Vertices 3\n",
    "*Vertices "};

EdgeListOptions options_from(unsigned first, unsigned second) {
  constexpr std::array<const char*, 4> columns{"", "2", "3", "a"};
  EdgeListOptions options{.ignore_weights = first % 2 == 1,
                          .header = static_cast<EdgeListOptions::Header>(first / 2 % 3),
                          .weights = static_cast<EdgeListOptions::Weights>(first / 6 % 3)};
  if (first / 18 % 3 > 0) options.directed = first / 18 % 3 == 1;
  if (first >= 224) options.sites = first - 223;
  if (second % 4 > 0) options.layout = static_cast<EdgeListOptions::Layout>(second % 4 - 1);
  options.source_column = columns[second / 4 % 4];
  options.target_column = columns[second / 16 % 4];
  options.weight_column = columns[second / 64];
  return options;
}

void check(const Graph& graph) {
  const Graph& reversed = graph.reversed();
  require(graph.links() == reversed.links(), "the reverse has as many links");
  for (Site site = 0; site < graph.sites(); ++site) {
    for (std::uint32_t n = 0; n < graph.degree(site); ++n) {
      const Site other = graph.neighbour(site, n);
      require(other != site && other < graph.sites(), "a link joins two sites");
      require(n == 0 || graph.neighbour(site, n - 1) < other, "neighbours ascend");
      const auto back =
          reversed.targets().subspan(reversed.offsets()[other], reversed.degree(other));
      const auto place = std::find(back.begin(), back.end(), site);
      require(place != back.end(), "a link is stored at both ends");
      const double weight = graph.weight(site, n);
      require(weight > 0 && std::isfinite(weight), "a weight is a positive number");
      require(weight == reversed.weight(other, static_cast<std::uint32_t>(place - back.begin())),
              "both ends have the same weight");
    }
  }
}

}  // namespace

void fuzz(const std::string& input) {
  if (input.size() < 3) return;
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(input[at]); };
  const EdgeListOptions options = options_from(byte(0), byte(1));
  const std::string text = std::string(starts[byte(2) % starts.size()]) + input.substr(3);
  const EdgeList list = parse_edge_list(decode_text(text, "edges"), "edges", options);

  const Graph& graph = *list.graph;
  require(graph.sites() == options.sites.value_or(list.ids.size()), "each site has an id, up to N");
  require(list.ids.find(list.ids.id(0)) == 0, "an id leads to its site");
  check(graph);
}

}  // namespace episweep::test
