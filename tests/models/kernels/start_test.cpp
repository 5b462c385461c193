#include "engine/models/kernels/start.hpp"

#include <gmock/gmock.h>

#include "tests/support/statistics.hpp"

namespace episweep::test {
namespace {

using testing::ElementsAre;

/// Site 0 has four neighbours, and 1 and 2 have two each. Site 5 is isolated.
Epidemic on_a_star(Targeting targeting, std::uint32_t cases) {
  auto graph = std::make_shared<Graph>();
  graph->assign(6, std::vector<Edge>{{0, 1}, {0, 2}, {0, 3}, {0, 4}, {1, 2}});
  return {.network = {.kind = NetworkKind::file, .sites = 6, .given = graph},
          .population = {.initial_count = cases},
          .table = table_of({}),
          .targeting = std::move(targeting)};
}

/// How often each site is the last of the immune.
std::vector<double> last_immune(const Epidemic& rules) {
  std::vector<double> counts(rules.network.sites);
  InitialState start;
  for (std::uint32_t replica = 0; replica < 20'000; ++replica) {
    start.draw(rules, *rules.network.given, {1, replica}, rules.targeting.immune);
    ++counts[start.immune(rules.targeting.immune).back()];
  }
  return counts;
}

TEST(Start, HubsAreTakenByDegreeWithTiesBrokenAtRandom) {
  const Epidemic rules = on_a_star({.immune = 2. / 6, .immunization = Immunization::hubs}, 0);
  EXPECT_TRUE(fits(last_immune(rules), std::vector<double>{0, 0.5, 0.5, 0., 0., 0.}));
}

// Sites 1 and 2 name the hub half of the time, 3 and 4 always, and the hub names each of them.
TEST(Start, AnAcquaintanceIsARandomNeighbourOfARandomAgent) {
  const Epidemic rules =
      on_a_star({.immune = 1. / 6, .immunization = Immunization::acquaintance}, 0);
  const std::vector<double> counts = last_immune(rules);
  EXPECT_TRUE(fits(counts, std::vector{0.6, 0.15, 0.15, 0.05, 0.05, 0.}));
  EXPECT_FALSE(fits(counts, std::vector{0.4, 0.2, 0.2, 0.1, 0.1, 0.}));  // the end of a random link
}

TEST(Start, TheFirstCasesAreNeverImmune) {
  for (const Immunization rule :
       {Immunization::random, Immunization::hubs, Immunization::acquaintance}) {
    const Epidemic rules = on_a_star({.seeds_hubs = true, .immune = 1, .immunization = rule}, 3);
    InitialState start;
    start.draw(rules, *rules.network.given, {}, 1);
    EXPECT_THAT(start.first_cases(), ElementsAre(0, 1, 2));
    EXPECT_THAT(start.immune(1), testing::UnorderedElementsAre(3, 4, 5));
  }
}

TEST(Start, DilutionNeverEmptiesANamedSite) {
  Epidemic rules =
      on_a_star({.initial_sites = std::make_shared<std::vector<Site>>(std::vector<Site>{2, 5})}, 0);
  rules.population.dilution = 0.9;
  InitialState start;
  for (std::uint32_t replica = 0; replica < 50; ++replica) {
    start.draw(rules, *rules.network.given, {1, replica}, 0);
    EXPECT_THAT(start.first_cases(), ElementsAre(2, 5));
    EXPECT_EQ(std::count(start.agents().begin(), start.agents().end(), 5), 1);
  }
}

TEST(Start, CasesDrawnAloneAreThoseOfTheWholePopulation) {
  constexpr Site sites = 40;
  Graph ring;
  ring.assign_ring(sites);
  InitialState start;
  Population population;
  for (std::uint32_t replica = 0; replica < 500; ++replica) {
    const Epidemic rules{.network = {.sites = sites},
                         .population = {.initial_count = replica % (sites + 1)},
                         .table = {}};
    start.draw(rules, ring, {1, replica}, 0);
    ASSERT_TRUE(start.is_sparse());
    population.draw(rules.population, rules.network, {1, replica});
    EXPECT_THAT(std::vector(start.first_cases().begin(), start.first_cases().end()),
                testing::ElementsAreArray(population.first_cases()));
  }
}

}  // namespace
}  // namespace episweep::test
