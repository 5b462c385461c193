#include "engine/network/network.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <thread>
#include <utility>

#include "engine/network/clusters.hpp"
#include "engine/network/shared_graphs.hpp"
#include "tests/support/simd.hpp"
#include "tests/support/statistics.hpp"

namespace episweep::test {
namespace {

using enum NetworkKind;
using Links = std::multiset<std::pair<Site, Site>>;

Links links_of(const Graph& graph) {
  Links links;
  for (Site site = 0; site < graph.sites(); ++site) {
    for (std::uint32_t n = 0; n < graph.degree(site); ++n)
      links.emplace(site, graph.neighbour(site, n));
  }
  return links;
}

testing::AssertionResult is_simple(const Graph& graph) {
  const Links links = links_of(graph);
  for (const auto& [a, b] : links) {
    if (a == b || links.count({b, a}) != 1) return testing::AssertionFailure() << a << ' ' << b;
  }
  return testing::AssertionSuccess();
}

/// `measure` of each of several draws.
template <class Measure>
Estimate mean_of(const NetworkSpec& spec, std::uint32_t replicas, Measure measure) {
  Network network(spec);
  std::vector<double> values(replicas);
  for (std::uint32_t r = 0; r < replicas; ++r) values[r] = measure(network.draw({1, r}));
  return estimate(values);
}

/// Counts one site of each draw, so that the counts are independent.
std::vector<double> degree_counts(const NetworkSpec& spec, std::uint32_t replicas) {
  Network network(spec);
  std::vector<double> counts(spec.sites);
  for (std::uint32_t r = 0; r < replicas; ++r)
    ++counts[network.draw({1, r}).degree(r % spec.sites)];
  return counts;
}

std::vector<double> binomial_law(std::uint32_t n, double p) {
  std::vector<double> law{std::pow(1 - p, n)};
  for (std::uint32_t k = 1; k <= n; ++k) law.push_back(law.back() * (n - k + 1) / k * p / (1 - p));
  return law;
}

double share_with_degree(const Graph& graph, std::uint32_t degree) {
  double count = 0;
  for (Site site = 0; site < graph.sites(); ++site) count += graph.degree(site) == degree ? 1 : 0;
  return count / graph.sites();
}

std::vector<NetworkSpec> random_networks(Site sites) {
  const Site half = (sites - 1) / 2;
  return {
      {.kind = erdos_renyi, .sites = sites, .mean_degree = 0.4 * (sites - 1)},
      {.kind = geometric, .sites = sites, .mean_degree = 0.1 * (sites - 1)},
      {.kind = watts_strogatz, .sites = sites, .mean_degree = 2.0 * half, .rewiring = 1},
      {.kind = watts_strogatz, .sites = sites, .mean_degree = 2.0 * (half >> 1), .rewiring = 0.5},
      {.kind = barabasi_albert, .sites = sites, .links_per_site = half + 1}};
}

TEST(Network, RandomGraphsAreSimpleAndUndirected) {
  for (Site sites = 2; sites < 30; ++sites) {
    for (const NetworkSpec& spec : random_networks(sites)) {
      const Graph graph = Network(spec).draw({sites, 0});
      ASSERT_TRUE(is_simple(graph));
      if (spec.kind == watts_strogatz || spec.kind == barabasi_albert) {
        EXPECT_EQ(graph.links(), expected_edges(spec));
      }
    }
  }
}

TEST(Network, ADrawDependsOnlyOnItsKey) {
  for (const NetworkSpec& spec : random_networks(60)) {
    Network network(spec);
    const Links first = links_of(network.draw({3, 1}));
    EXPECT_NE(links_of(network.draw({3, 2})), first);
    on_every_target([&] { EXPECT_EQ(links_of(network.draw({3, 1})), first); });
  }
}

TEST(Network, ErdosRenyiRunsFromEmptyToComplete) {
  for (const Site sites : {1, 2, 3, 24, 100}) {
    for (const double mu : {0.0, 1e-310, 1e-30}) {
      EXPECT_EQ(
          Network({.kind = erdos_renyi, .sites = sites, .mean_degree = mu}).draw({}).max_degree(),
          0U);
    }
    EXPECT_EQ(
        links_of(
            Network({.kind = erdos_renyi, .sites = sites, .mean_degree = sites - 1.0}).draw({})),
        links_of(Network({.kind = complete, .sites = sites}).draw({})));
  }
}

TEST(Network, ErdosRenyiAndGeometricDegreesAreBinomial) {
  for (const NetworkKind kind : {erdos_renyi, geometric}) {
    for (const double mu : {1.5, 20.0}) {
      EXPECT_TRUE(fits(degree_counts({.kind = kind, .sites = 40, .mean_degree = mu}, 8000),
                       binomial_law(39, mu / 39)));
    }
  }
}

TEST(Network, ErdosRenyiHasTheGiantComponentOfTheory) {
  constexpr Site sites = 20'000;
  const std::vector<std::uint8_t> occupied(sites, 1);
  const auto giant = [&](const Graph& graph) {
    return find_clusters(graph, occupied).largest / double{sites};
  };
  // The solution of s = 1 - exp(-mu s).
  EXPECT_TRUE(agrees(mean_of({.kind = erdos_renyi, .sites = sites, .mean_degree = 2}, 30, giant),
                     {0.796812}));
  EXPECT_LT(mean_of({.kind = erdos_renyi, .sites = sites, .mean_degree = 0.7}, 5, giant).mean,
            0.01);
}

// Barrat and Weigt, "On the properties of small-world network models": a site keeps its own mu / 2
// links, a binomial number of the other mu / 2, and gains a Poisson number.
TEST(Network, WattsStrogatzDegreesFollowTheKnownLaw) {
  const NetworkSpec spec{.kind = watts_strogatz, .sites = 5000, .mean_degree = 6, .rewiring = 0.3};
  const std::vector<double> kept = binomial_law(3, 0.7);
  for (std::uint32_t extra = 0; extra < 7; ++extra) {
    double expected = 0;
    for (std::uint32_t n = 0; n <= std::min(extra, 3U); ++n) {
      expected += kept[n] * std::exp(-0.9) * std::pow(0.9, extra - n) / std::tgamma(extra - n + 1);
    }
    const auto share = [&](const Graph& graph) { return share_with_degree(graph, 3 + extra); };
    EXPECT_TRUE(agrees(mean_of(spec, 30, share), {expected})) << extra;
  }
}

TEST(Network, BarabasiAlbertDegreesFollowTheKnownLaw) {
  const NetworkSpec spec{.kind = barabasi_albert, .sites = 10'000, .links_per_site = 2};
  for (const std::uint32_t k : {2, 3, 5, 10, 20}) {
    const auto share = [&](const Graph& graph) { return share_with_degree(graph, k); };
    EXPECT_TRUE(agrees(mean_of(spec, 30, share), {12.0 / (k * (k + 1) * (k + 2))})) << k;
  }
}

TEST(Network, RandomRegularGraphsHaveEveryDegreeUpToComplete) {
  for (Site sites = 1; sites < 20; ++sites) {
    for (std::uint32_t degree = 0; degree < sites; degree += 1 + sites % 2) {
      Network network({.kind = random_regular, .sites = sites, .mean_degree = 1.0 * degree});
      for (std::uint32_t replica = 0; replica < 10; ++replica) {
        const Graph& graph = network.draw({1, replica});
        ASSERT_TRUE(is_simple(graph));
        ASSERT_EQ(share_with_degree(graph, degree), 1);
      }
    }
  }
}

// In a large uniformly random regular graph the triangles are Poisson, with mean (k - 1)^3 / 6.
TEST(Network, RandomRegularGraphsHaveTheTrianglesOfTheory) {
  const auto triangles = [](const Graph& graph) {
    double walks = 0;
    for (Site site = 0; site < graph.sites(); ++site) {
      for (std::uint32_t path = 0; path < 64; ++path) {
        const Site second = graph.neighbour(graph.neighbour(site, path % 4), path / 4 % 4);
        walks += graph.neighbour(second, path / 16) == site ? 1 : 0;
      }
    }
    return walks / 6;
  };
  EXPECT_TRUE(agrees(
      mean_of({.kind = random_regular, .sites = 500, .mean_degree = 4}, 1000, triangles), {4.5}));
}

TEST(Network, ScaleFreeGraphsAreSimpleUpToTheLargestSafeDegree) {
  for (Site sites = 4; sites < 40; ++sites) {
    for (std::uint32_t least = 1; least < largest_safe_degree(sites, least); ++least) {
      const PowerLawDegrees law{0.5 * (sites % 4), least, largest_safe_degree(sites, least)};
      Network network({.kind = scale_free, .sites = sites, .degrees = law});
      const Graph& graph = network.draw({least, 0});
      ASSERT_TRUE(is_simple(graph));
      ASSERT_LE(graph.max_degree(), law.max);
      for (Site site = 0; site < sites; ++site) ASSERT_GE(graph.degree(site), least);
    }
  }
}

TEST(Network, ScaleFreeDegreesFollowThePowerLaw) {
  const NetworkSpec spec{.kind = scale_free, .sites = 100'000, .degrees = {2.5, 3, 40}};
  Network network(spec);
  const Graph& graph = network.draw({1, 0});
  std::vector<double> counts(38);
  for (Site site = 0; site < graph.sites(); ++site) ++counts.at(graph.degree(site) - 3);
  std::vector<double> law;
  double total = 0;
  for (int k = 3; k <= 40; ++k) total += law.emplace_back(std::pow(k, -2.5));
  for (double& chance : law) chance /= total;
  EXPECT_TRUE(fits(counts, law));
  EXPECT_NEAR(static_cast<double>(graph.links()) / expected_edges(spec), 1, 0.01);
}

TEST(Network, ASeedGivesAllReplicasAndThreadsOneGraph) {
  for (NetworkSpec spec : random_networks(60)) {
    const Links drawn = links_of(Network(spec).draw({7, 0}));
    spec.seed = 7;
    EXPECT_EQ(links_of(Network(spec).draw({1, 2})), drawn);

    spec.shared = std::make_shared<SharedGraphs>();
    const Graph* theirs = nullptr;
    std::thread other([&] { theirs = &Network(spec).draw({1, 3}); });
    const Graph* const ours = &Network(spec).draw({2, 4});
    other.join();
    EXPECT_EQ(ours, theirs);
    spec.seed = 8;
    EXPECT_NE(links_of(Network(spec).draw({})), drawn);
    EXPECT_EQ(links_of(*ours), drawn);
  }
}

TEST(Network, AllSixNeighboursLieAtDistanceOne) {
  for (const Lattice lattice : {Lattice{5, 5, 6}, Lattice{5, 5, 6, 5}}) {
    for (std::uint32_t direction = 0; direction < 6; ++direction) {
      EXPECT_EQ(lattice.squared_distance(lattice.neighbour(lattice.centre(), direction)), 1U);
    }
    for (Site site = 0; site < lattice.sites(); ++site) {
      bool wraps = false;
      for (std::uint32_t direction = 0; direction < 6; ++direction) {
        const Site other = lattice.neighbour(site, direction);
        EXPECT_EQ(lattice.neighbour(other, direction ^ 1), site);
        wraps = wraps || other != site + lattice.stride(direction);
      }
      EXPECT_EQ(lattice.on_edge(site), wraps);
    }
  }
}

TEST(Graph, ADirectedGraphListsWhoCanInfectASite) {
  const std::vector<Edge> edges{{0, 1}, {2, 1}, {1, 0}};
  Graph graph;
  graph.assign(3, edges, std::vector{0.5, 2.0, 3.0}, Direction::directed);
  EXPECT_EQ(links_of(graph), (Links{{0, 1}, {1, 0}, {1, 2}}));
  EXPECT_EQ(links_of(graph.reversed()), (Links{{0, 1}, {1, 0}, {2, 1}}));
  EXPECT_EQ(graph.links(), 3U);
  EXPECT_EQ(graph.weight(0, 0), 3);
  EXPECT_EQ(graph.weight(1, 1), 2);
  EXPECT_EQ(graph.reversed().weight(0, 0), 0.5);

  graph.assign(3, std::span(edges).first(2));
  EXPECT_EQ(&graph.reversed(), &graph);
  EXPECT_EQ(graph.weight(1, 1), 1);
}

TEST(Network, RingsAndLatticesWrapAround) {
  const auto around = [](const NetworkSpec& spec) {
    std::vector<Site> neighbours;
    for (const auto& [a, b] : links_of(Network(spec).draw({}))) {
      if (a == 0) neighbours.push_back(b);
    }
    return neighbours;
  };
  using Sites = std::vector<Site>;
  EXPECT_EQ(around({ring, 5, Lattice{5, 1, 2}}), (Sites{1, 4}));
  EXPECT_EQ(around({square, 16, Lattice{4, 4, 4}}), (Sites{1, 3, 4, 12}));
  EXPECT_EQ(around({square, 16, Lattice{4, 4, 8}}), (Sites{1, 3, 4, 5, 7, 12, 13, 15}));
  EXPECT_EQ(around({triangular, 16, Lattice{4, 4, 6}}), (Sites{1, 3, 4, 5, 12, 15}));
  EXPECT_EQ(around({cubic, 64, Lattice{4, 4, 6, 4}}), (Sites{1, 3, 4, 12, 16, 48}));
  EXPECT_EQ(around({square, 4, Lattice{2, 2, 4}}), (Sites{1, 1, 2, 2}));
}

TEST(Clusters, PayNoHeedToTheDirectionOfLinks) {
  Graph graph;
  graph.assign(4, std::vector<Edge>{{0, 1}, {0, 2}}, {}, Direction::directed);
  const Clusters clusters = find_clusters(graph, std::vector<std::uint8_t>(4, 1));
  EXPECT_EQ(clusters.count, 2U);
  EXPECT_EQ(clusters.largest, 3U);
}

TEST(Clusters, JoinEqualStatesAndSkipEmptySites) {
  const std::vector<std::uint8_t> states{1, 1, 0, 1, 2, 2, 0, 1};
  Graph graph;
  graph.assign_ring(8);
  EXPECT_EQ(find_clusters(graph, states).count, 3U);
  EXPECT_EQ(find_clusters(graph, states).largest, 3U);
  graph.assign_complete(8);
  EXPECT_EQ(find_clusters(graph, states).count, 2U);
  EXPECT_EQ(find_clusters(graph, states).largest, 4U);
}

}  // namespace
}  // namespace episweep::test
