// Each kernel equals its twin at every site and step, on every target, for seeded random rules.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "engine/models/kernels/kernel.hpp"
#include "tests/models/kernels/random_cases.hpp"
#include "tests/models/kernels/twin.hpp"
#include "tests/support/simd.hpp"

namespace episweep::test {
namespace {

NetworkSpec lattice_network(Lattice lattice) {
  NetworkKind kind = lattice.degree == 2 ? NetworkKind::ring : NetworkKind::square;
  if (lattice.degree == 6) kind = lattice.is_cubic() ? NetworkKind::cubic : NetworkKind::triangular;
  return {.kind = kind, .sites = lattice.sites(), .lattice = lattice};
}

void expect_census(const Census& census, const States& states, const Epidemic& rules) {
  const auto count = [&](std::uint8_t code) {
    return static_cast<std::uint64_t>(std::count(states.begin(), states.end(), code));
  };
  for (std::size_t s = 1; s < rules.table.stages; ++s)
    EXPECT_EQ(census.stage[s], count(code_of_stage(s)));
  if (rules.exterminators > 0) {
    EXPECT_EQ(census.dead, count(dead_code));
    if (rules.targeting.immune == 0) {
      EXPECT_EQ(census.exterminators, count(exterminator_code));
    }
  }
  EXPECT_EQ(census.immune, count(immune_code));
}

using Films = std::vector<std::pair<std::size_t, Film>>;

/// Without `follow_motion` a kernel may cut corners, and only its census can be compared.
void expect_films(Kernel& kernel, const std::vector<Epidemic>& points, const Films& films,
                  bool follow_motion) {
  const Epidemic& rules = points.front();
  std::vector<Census> censuses(points.size());
  States states(rules.network.sites);
  for (std::uint32_t step = 0; step <= *rules.steps && !testing::Test::HasFailure(); ++step) {
    if (step > 0) kernel.advance(step, Detail::all);
    kernel.count(Detail::all);
    kernel.collect(censuses);
    for (const auto& [p, film] : films) {
      expect_census(censuses[p], film[step], points[p]);
      if (!follow_motion) continue;
      kernel.read_states(p, states);
      ASSERT_EQ(states, film[step]) << "point " << p << ", step " << step;
    }
  }
}

void expect_replica(Kernel& kernel, const std::vector<Epidemic>& points, ReplicaKey key,
                    const Films& films, bool follow_motion) {
  kernel.start(key, follow_motion);
  if (!kernel.takes_turns()) {
    expect_films(kernel, points, films, follow_motion);
    return;
  }
  for (const auto& film : films) {
    kernel.turn_to(film.first);
    expect_films(kernel, points, {film}, follow_motion);
  }
}

void expect_twins(const std::vector<Epidemic>& points, std::size_t width, KernelKind kind,
                  Film (*twin)(const Epidemic&, ReplicaKey), std::uint32_t seed) {
  SCOPED_TRACE(seed);
  ASSERT_EQ(kernel_for(points.front()), kind);
  const ReplicaKey key{seed, 3};
  Films films;
  for (std::size_t p = points.size(); p > 0; p -= std::min(p, 1 + points.size() / 4)) {
    films.emplace_back(p - 1, twin(points[p - 1], key));
  }
  on_every_target([&] {
    const auto kernel = make_kernel(points, width);
    // An abandoned replica must leave no trace.
    kernel->start({seed, 2}, false);
    kernel->turn_to(0);
    for (std::uint32_t step = 1; step < 4; ++step) kernel->advance(step, Detail::all);
    kernel->count(Detail::all);
    expect_replica(*kernel, points, key, films, true);
    expect_replica(*kernel, points, key, films, false);
  });
}

TEST(Twins, Lanes) {
  for (std::uint32_t seed = 0; seed < 120; ++seed) {
    RandomCases cases(seed);
    Epidemic first{.network = cases.one_of<NetworkSpec>(
                       {{.kind = NetworkKind::erdos_renyi, .sites = 70, .mean_degree = 1.5},
                        {.kind = NetworkKind::erdos_renyi, .sites = 50, .mean_degree = 12},
                        {.kind = NetworkKind::complete, .sites = cases.one_of({1U, 9U, 40U})},
                        lattice_network({33, 1, 2}),
                        lattice_network({7, 7, 8})}),
                   .population = {.dilution = cases.one_of({0.0, 0.3, 0.3}),
                                  .mobility = Chance(cases.one_of({0.0, 0.5, 1.0})),
                                  .initial_fraction = 0.3},
                   .table = cases.cycle(),
                   .update = cases.one_of({Update::synchronous, Update::sequential}),
                   .contact = cases.one_of({Contact::fraction, Contact::per_edge}),
                   .steps = 40};
    if (seed % 2 == 0) {
      first.table = table_of({});
      first.update = Update::sequential;
      first.contact = Contact::fraction;
      first.exterminators = cases.one_of({0.1, 0.5});
    }
    const auto width = cases.one_of<std::size_t>({1, 8, 9, 64, 65, max_lanes});
    std::vector<Epidemic> points = cases.row(first, width);
    for (std::size_t p = 0; p < width && first.network.mean_degree > 0; ++p) {
      points.push_back(points[p]);
      points.back().network.mean_degree = 4;
    }
    expect_twins(points, width, KernelKind::lanes, lanes_twin, seed);
  }
}

NetworkSpec some_network(RandomCases& cases) {
  return cases.one_of<NetworkSpec>(
      {{.kind = NetworkKind::erdos_renyi, .sites = 70, .mean_degree = 2.5},
       {.kind = NetworkKind::barabasi_albert, .sites = 90, .links_per_site = 3},
       {.kind = NetworkKind::complete, .sites = 12},
       lattice_network({33, 1, 2}),
       lattice_network({7, 7, 4})});
}

Targeting some_targeting(RandomCases& cases) {
  using enum Immunization;
  return {.seeds_hubs = cases.one_of({false, false, true}),
          .immune = cases.one_of({0.0, 0.3}),
          .immunization = cases.one_of({random, hubs, acquaintance})};
}

/// Each lane gets a share of the immune of its own.
void vary_immunity(std::vector<Epidemic>& points, RandomCases& cases) {
  for (Epidemic& point : points) point.targeting.immune *= cases.probability();
}

TEST(Twins, LanesWithAnyTable) {
  for (std::uint32_t seed = 0; seed < 80; ++seed) {
    RandomCases cases(seed);
    Epidemic first{.network = some_network(cases),
                   .population = {.dilution = cases.one_of({0.0, 0.3}),
                                  .mobility = Chance(cases.one_of({0.0, 0.5})),
                                  .initial_fraction = 0.3},
                   .table = {},
                   .update = cases.one_of({Update::synchronous, Update::sequential}),
                   .contact = cases.one_of({Contact::fraction, Contact::per_edge}),
                   .steps = 20,
                   .targeting = some_targeting(cases)};
    first.table = cases.table(cases.one_of<std::size_t>({2, 3, 5, max_stages}), first);
    std::vector<Epidemic> points(cases.one_of<std::size_t>({1, 9, max_lanes}), first);
    for (Epidemic& point : points) cases.draw_rates(point.table, false);
    vary_immunity(points, cases);
    expect_twins(points, points.size(), KernelKind::lanes, lanes_twin, seed);
  }
}

TEST(Twins, LanesWithStartsOfTheirOwnInRowsOfTheirOwn) {
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    RandomCases cases(seed);
    const bool zombies = seed % 2 == 0;
    const Epidemic first{.network = {.kind = NetworkKind::erdos_renyi, .sites = 60},
                         .population = {},
                         .table = zombies ? table_of({}) : cases.cycle(),
                         .update = zombies
                                       ? Update::sequential
                                       : cases.one_of({Update::synchronous, Update::sequential}),
                         .steps = 20};
    std::vector<Epidemic> row = cases.row(first, cases.one_of<std::size_t>({2, 8, 20, 70}));
    for (Epidemic& point : row) {
      point.population = {.dilution = cases.one_of({0.0, 0.2, 0.6}),
                          .initial_fraction = cases.one_of({0.1, 0.5})};
      point.exterminators = zombies ? cases.one_of({0.0, 0.1, 0.7}) : 0;
      point.targeting.immune = seed % 4 == 1 ? cases.probability() : 0;
    }
    std::vector<Epidemic> points;
    for (int rows = cases.one_of({3, 8, 13}); rows > 0; --rows) {
      const Chance mobility(seed % 3 == 0 ? cases.one_of({0.0, 0.3, 1.0}) : 0);
      const double degree = cases.one_of({0.0, 2.0, 5.0, 14.0});
      for (Epidemic point : row) {
        point.population.mobility = mobility;
        point.network.mean_degree = degree;
        points.push_back(point);
      }
    }
    expect_twins(points, row.size(), KernelKind::lanes, lanes_twin, seed);
  }
}

// Some of these stay small, and others outgrow their frontier.
TEST(Twins, LanesFromAFewCasesOnALargeNetwork) {
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    RandomCases cases(seed);
    Epidemic first{
        .network = cases.one_of<NetworkSpec>(
            {{.kind = NetworkKind::erdos_renyi, .sites = 700, .mean_degree = 3},
             {.kind = NetworkKind::erdos_renyi, .sites = 700, .mean_degree = 3, .seed = 1},
             lattice_network({500, 1, 2}),
             lattice_network({25, 25, 4})}),
        .population = {.dilution = cases.one_of({0.0, 0.0, 0.2}), .initial_count = 2},
        .table = cases.cycle(),
        .contact = cases.one_of({Contact::fraction, Contact::per_edge}),
        .steps = 18};
    if (seed % 4 == 0) {
      first.table = {.stages = 4, .transitions = {{0, 1, 1}, {0, 1, 2}, {1, 2}, {1, 3}, {3, 0, 2}}};
    }
    std::vector<Epidemic> points(cases.one_of<std::size_t>({1, 9, 70}), first);
    const double weakening = cases.one_of({0.1, 0.3, 1.0});
    for (Epidemic& point : points) {
      cases.draw_rates(point.table, false);
      for (Transition& step : point.table.transitions) step.rate *= step.by ? weakening : 1;
    }
    expect_twins(points, points.size(), KernelKind::lanes, lanes_twin, seed);
  }
}

TEST(Twins, AFewLanesAlongTheSitesOfALargeLattice) {
  std::uint32_t seed = 0;
  for (const Lattice lattice : {Lattice{2500, 1, 2},
                                {53, 53, 4},
                                {53, 53, 6},
                                {53, 53, 8},
                                {14, 14, 6, 14},
                                {130, 130, 4}}) {
    RandomCases cases(++seed);
    const Epidemic first{.network = lattice_network(lattice),
                         .population = {.dilution = 0.1, .initial_fraction = 0.4},
                         .table = cases.cycle(),
                         .steps = 3};
    const auto width = cases.one_of<std::size_t>({1, 3, 8});
    expect_twins(cases.row(first, width), width, KernelKind::lanes, lanes_twin, seed);
  }
}

TEST(Twins, ZombiesAmongTheImmune) {
  for (std::uint32_t seed = 0; seed < 20; ++seed) {
    RandomCases cases(seed);
    const Epidemic first{.network = some_network(cases),
                         .population = {.dilution = 0.3,
                                        .mobility = Chance(cases.one_of({0.0, 0.5})),
                                        .initial_fraction = 0.3},
                         .table = table_of({}),
                         .update = Update::sequential,
                         .exterminators = 0.3,
                         .steps = 20,
                         .targeting = {.immune = 0.5}};
    std::vector<Epidemic> points = cases.row(first, cases.one_of<std::size_t>({3, 70}));
    vary_immunity(points, cases);
    expect_twins(points, points.size(), KernelKind::lanes, lanes_twin, seed);
  }
}

/// The largest set of the points that can share a batch.
std::vector<Epidemic> largest_batch(const std::vector<Epidemic>& points) {
  std::map<std::vector<double>, std::vector<Epidemic>> by_kind;
  for (const Epidemic& point : points) by_kind[batch_limits(point).kind].push_back(point);
  return std::max_element(
             by_kind.begin(), by_kind.end(),
             [](const auto& a, const auto& b) { return a.second.size() < b.second.size(); })
      ->second;
}

Epidemic in_continuous_time(RandomCases& cases) {
  return {.network = some_network(cases),
          .population = {.dilution = cases.one_of({0.0, 0.3}), .initial_fraction = 0.3},
          .table = {},
          .update = Update::continuous,
          .contact = cases.one_of({Contact::fraction, Contact::per_edge}),
          .steps = 8,
          .step_length = cases.one_of({0.3, 1.0, 7.0}),
          .targeting = some_targeting(cases)};
}

TEST(Twins, LanesInContinuousTime) {
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    RandomCases cases(seed);
    Epidemic first = in_continuous_time(cases);
    first.hop_rate = cases.one_of({0.0, 0.8});
    first.table = seed % 2 == 0 ? cases.cycle() : cases.table(5, first);
    std::vector<Epidemic> points(cases.one_of<std::size_t>({1, 30, max_lanes}), first);
    for (Epidemic& point : points) cases.draw_rates(point.table, true);
    vary_immunity(points, cases);
    points = largest_batch(points);
    expect_twins(points, points.size(), KernelKind::lanes, clocks_twin, seed);
  }
}

/// Sparse enough that no link leads to one site in five, and none leads from as many.
NetworkSpec directed_network() {
  constexpr Site sites = 300;
  Stream random({7, 0}, Purpose::first_custom);
  std::vector<Edge> links;
  while (links.size() < 480) {
    const Edge link{random.below(sites), random.below(sites)};
    if (link.a != link.b && std::ranges::count(links, link) == 0) links.push_back(link);
  }
  auto graph = std::make_shared<Graph>();
  graph->assign(sites, links, {}, Direction::directed);
  return {.kind = NetworkKind::file, .sites = sites, .given = graph};
}

TEST(Twins, LanesOnADirectedGraph) {
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    RandomCases cases(seed);
    Epidemic first{.network = directed_network(),
                   .population = {.initial_fraction = cases.one_of({0.01, 0.3})},
                   .table = table_of({}),
                   .update = Update::sequential,
                   .steps = 40,
                   .targeting = some_targeting(cases)};
    if (seed % 3 == 0) {
      first.exterminators = 0.3;
    } else {
      using enum Update;
      first.update = cases.one_of({synchronous, sequential, continuous});
      first.contact = cases.one_of({Contact::fraction, Contact::per_edge});
      first.table = seed % 3 == 1 ? cases.cycle() : cases.table(4, first);
    }
    std::vector<Epidemic> points(cases.one_of<std::size_t>({1, 9, 70}), first);
    for (Epidemic& point : points) {
      cases.draw_rates(point.table, first.is_continuous());
      if (first.exterminators > 0) point.table.transitions.back().rate *= 0.05;
    }
    points = largest_batch(points);
    expect_twins(points, points.size(), KernelKind::lanes,
                 first.is_continuous() ? clocks_twin : lanes_twin, seed);
  }
}

TEST(Twins, Percolation) {
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    RandomCases cases(seed);
    Epidemic first = in_continuous_time(cases);
    first.network = cases.one_of<NetworkSpec>(
        {{.kind = NetworkKind::erdos_renyi, .sites = 3000, .mean_degree = 4},
         {.kind = NetworkKind::barabasi_albert, .sites = 900, .links_per_site = 3},
         lattice_network({25, 25, 8})});
    first.population = {.dilution = first.population.dilution,
                        .initial_count = cases.one_of({1U, 5U})};
    first.table = cases.cycle();
    std::vector<Epidemic> points(4, first);
    for (Epidemic& point : points) {
      for (Transition& step : point.table.transitions) step.rate = cases.probability();
      point.table.transitions.front().rate *= 5;
      point.table.transitions.back().rate = 0;
    }
    expect_twins(points, points.size(), KernelKind::percolation, percolation_twin, seed);
  }
}

/// The event kernel is scalar itself. Its twin is a new kernel that has this point alone.
Film events_alone(const Epidemic& rules, ReplicaKey key) {
  const auto kernel = make_kernel({&rules, 1}, 1);
  kernel->start(key, true);
  kernel->turn_to(0);
  Film film(*rules.steps + 1, States(rules.network.sites));
  for (std::uint32_t step = 0; step < film.size(); ++step) {
    if (step > 0) kernel->advance(step, Detail::all);
    kernel->read_states(0, film[step]);
  }
  return film;
}

TEST(Twins, Events) {
  for (std::uint32_t seed = 0; seed < 30; ++seed) {
    RandomCases cases(seed);
    Epidemic first = in_continuous_time(cases);
    first.network = {.kind = NetworkKind::barabasi_albert, .sites = 400, .links_per_site = 2};
    first.population = {.dilution = first.population.dilution, .initial_count = 3};
    first.table = cases.cycle();
    std::vector<Epidemic> points(3, first);
    for (Epidemic& point : points) cases.draw_rates(point.table, true);
    expect_twins(points, points.size(), KernelKind::events, events_alone, seed);
  }
}

TEST(Twins, LanesOnAGraphOfSeveralRoundsAStep) {
  const Epidemic first{
      .network = {.kind = NetworkKind::erdos_renyi, .sites = 17'000, .mean_degree = 3},
      .population = {.dilution = 0.2, .mobility = Chance(0.3), .initial_fraction = 0.5},
      .table = table_of({.leave = {0.6, 0.1}}),
      .update = Update::sequential,
      .exterminators = 0.2,
      .steps = 2};
  expect_twins({first}, 1, KernelKind::lanes, lanes_twin, 1);
}

TEST(Twins, Planes) {
  std::uint32_t seed = 0;
  for (const std::uint32_t side : {1, 2, 3, 5, 15, 16, 17, 31, 32, 33, 48, 65}) {
    for (const std::optional<double> fraction : {std::optional<double>(), std::optional(0.2)}) {
      RandomCases cases(++seed);
      const Epidemic first{.network = lattice_network({side, side, 4}),
                           .population = {.dilution = cases.one_of({0.2, 0.5}),
                                          .mobility = Chance(cases.one_of({0.4, 0.77, 1.0})),
                                          .initial_fraction = fraction},
                           .table = cases.cycle(),
                           .steps = fraction ? 10 : 50};
      expect_twins(cases.row(first, 3), 3, KernelKind::planes, planes_twin, seed);
    }
  }
}

TEST(Twins, Fronts) {
  for (std::uint32_t seed = 0; seed < 300; ++seed) {
    RandomCases cases(seed);
    const std::uint32_t side = cases.one_of({1U, 2U, 3U, 8U, 21U});
    const bool sequential = seed % 2 == 0;
    const Epidemic first{
        .network = lattice_network(cases.one_of<Lattice>({{side, 1, 2},
                                                          {side, side, 4},
                                                          {side, side, 8},
                                                          {side, side, 6},
                                                          {side, side, 6, std::min(side, 5U)}})),
        .population = {.dilution = cases.one_of({0.0, 0.2})},
        .table = cases.cycle(),
        .update = sequential ? Update::sequential : Update::synchronous,
        .contact =
            sequential ? Contact::fraction : cases.one_of({Contact::fraction, Contact::per_edge}),
        .steps = 40};
    expect_twins(cases.row(first, 1), 1, KernelKind::front,
                 sequential ? sequential_front_twin : synchronous_front_twin, seed);
  }
}

}  // namespace
}  // namespace episweep::test
