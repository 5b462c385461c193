#include "engine/network/statistics.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "engine/network/network.hpp"

namespace episweep::test {
namespace {

TEST(Statistics, ThresholdsFollowFromTheMomentsOfTheDegrees) {
  Network network({.kind = NetworkKind::scale_free, .sites = 500, .degrees = {2.5, 2, 20}});
  const NetworkStatistics all = statistics_of(network.draw({}));
  const double k = all.mean_degree;
  const double k2 = all.mean_squared_degree;
  EXPECT_NEAR(all.transmissibility, k / (k2 - k), 1e-12);
  EXPECT_NEAR(all.per_edge.sir, k / (k2 - 2 * k), 1e-6);
  EXPECT_NEAR(all.per_edge.sis, k / k2, 1e-12);
  EXPECT_NEAR(all.fraction.sis, 1, 1e-12);
}

TEST(Statistics, ARegularGraphNeedsNoLinksCounted) {
  const NetworkStatistics counted =
      statistics_of(Network({NetworkKind::square, 25, Lattice{5, 5, 4}}).draw({}));
  const NetworkStatistics known = regular_statistics(25, 4);
  EXPECT_EQ(counted.links, known.links);
  EXPECT_NEAR(counted.transmissibility, known.transmissibility, 1e-12);
  EXPECT_NEAR(counted.per_edge.sir, known.per_edge.sir, 1e-5);
  EXPECT_NEAR(counted.fraction.sir, known.fraction.sir, 1e-5);
}

TEST(Statistics, HeedWeightsAndDirection) {
  // Each of seven sites infects the next two, with weight 4, and an eighth site is alone.
  std::vector<Edge> edges;
  for (const Site reach : {1, 2}) {
    for (Site site = 0; site < 7; ++site) edges.push_back({site, (site + reach) % 7});
  }
  Graph graph;
  graph.assign(8, edges, std::vector(edges.size(), 4.0), Direction::directed);
  const NetworkStatistics all = statistics_of(graph);
  EXPECT_EQ(all.components.count, 2U);
  EXPECT_EQ(all.isolated, 1U);
  EXPECT_NEAR(all.per_edge.sis, 1.0 / 8, 1e-12);
  EXPECT_NEAR(all.per_edge.sir, 1.0 / 4, 1e-5);  // 2 * 4 b / (4 b + 1) = 1

  graph.assign(3, std::vector<Edge>{{0, 1}, {2, 1}}, {}, Direction::directed);
  EXPECT_EQ(statistics_of(graph).components.count, 1U);
  EXPECT_TRUE(std::isinf(statistics_of(graph).per_edge.sir));
}

}  // namespace
}  // namespace episweep::test
