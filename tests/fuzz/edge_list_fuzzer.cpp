// The first byte chooses the options, and the rest is the file.

#include <algorithm>

#include "engine/base/text_file.hpp"
#include "engine/network/edge_list.hpp"
#include "tests/fuzz/fuzzer.hpp"

void episweep::test::fuzz(const std::string& input) {
  if (input.empty()) return;
  const auto choice = static_cast<unsigned char>(input[0]);
  EdgeListOptions options{.ignore_weights = choice % 2 == 1,
                          .header = static_cast<EdgeListOptions::Header>(choice / 2 % 3)};
  if (choice >= 192) options.sites = choice - 191;
  const EdgeList list = parse_edge_list(decode_text(input.substr(1), "edges"), "edges", options);

  const Graph& graph = *list.graph;
  require(graph.sites() == options.sites.value_or(graph.sites()), "N is the number of sites");
  const auto neighbours = [&](Site site) {
    return graph.targets().subspan(graph.offsets()[site], graph.degree(site));
  };
  for (Site site = 0; site < graph.sites(); ++site) {
    for (const Site other : neighbours(site)) {
      require(other != site && other < graph.sites(), "a link joins two sites");
      const auto back = neighbours(other);
      require(std::count(back.begin(), back.end(), site) == 1, "a link is stored once each way");
    }
  }
}
