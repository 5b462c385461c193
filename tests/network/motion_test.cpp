#include "engine/network/motion.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "engine/network/network.hpp"
#include "tests/support/statistics.hpp"

namespace episweep::test {
namespace {

using enum NetworkKind;
using States = std::vector<std::uint8_t>;

bool are_linked(const Graph& graph, Site a, Site b) {
  for (std::uint32_t n = 0; n < graph.degree(a); ++n) {
    if (graph.neighbour(a, n) == b) return true;
  }
  return false;
}

/// The agents 1, 2, ... on random sites.
States scatter(Site sites, int agents, ReplicaKey key) {
  States states(sites, empty_site);
  std::iota(states.begin(), states.begin() + agents, 1);
  Stream(key, Purpose::placement).sample(std::span(states), sites);
  return states;
}

TEST(Motion, AgentsStepToVacantNeighboursAndNoneIsLostOrDoubled) {
  constexpr std::uint8_t immobile = 7;
  for (const NetworkSpec& spec : std::vector<NetworkSpec>{{square, 100, Lattice{10, 10, 4}},
                                                          {ring, 100, Lattice{100, 1, 2}},
                                                          {complete, 100},
                                                          {erdos_renyi, 100, {}, 2.5}}) {
    Network network(spec);
    const Graph& graph = network.draw({1, 0});
    States states = scatter(100, 70, {1, 0});
    Motion motion;
    for (std::uint32_t step = 1; step <= 50; ++step) {
      const States before = states;
      const auto moves = motion.move(graph, Chance(0.8), {1, 0}, step, states, immobile);
      ASSERT_FALSE(moves.empty());
      ASSERT_TRUE(std::is_permutation(states.begin(), states.end(), before.begin()));
      States replayed = before;
      for (const auto [from, to] : moves) {
        ASSERT_TRUE(are_linked(graph, from, to));
        ASSERT_EQ(before[to], empty_site);
        ASSERT_NE(before[from], immobile);
        std::swap(replayed[from], replayed[to]);
      }
      ASSERT_EQ(replayed, states);
    }
  }
}

TEST(Motion, NoDirectionIsFavoured) {
  const Lattice lattice{15, 15, 4};
  Network network({square, lattice.sites(), lattice});
  Motion motion;
  std::array<double, 4> counts{};
  for (std::uint32_t replica = 0; replica < 1000; ++replica) {
    States states = scatter(lattice.sites(), 170, {1, replica});
    for (const Move move : motion.move(network.draw({}), Chance(1), {1, replica}, 1, states)) {
      for (std::uint32_t d = 0; d < 4; ++d) {
        counts[d] += lattice.neighbour(move.from, d) == move.to ? 1 : 0;
      }
    }
  }
  EXPECT_TRUE(fits(counts, std::vector(4, 0.25)));
}

TEST(Motion, EachClaimantIsAsLikelyToGetASite) {
  Graph star;
  star.assign(4, std::vector<Edge>{{0, 1}, {0, 2}, {0, 3}});
  Motion motion;
  std::array<double, 4> winners{};
  for (std::uint32_t step = 1; step <= 10'000; ++step) {
    States states{empty_site, 1, 2, 3};
    motion.move(star, Chance(0.4), {1, 0}, step, states);
    ++winners[states[0]];
  }
  const double nobody = 0.6 * 0.6 * 0.6;
  const double each = (1 - nobody) / 3;
  EXPECT_TRUE(fits(winners, std::array{nobody, each, each, each}));
}

}  // namespace
}  // namespace episweep::test
