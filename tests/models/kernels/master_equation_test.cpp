// On a few sites, each kernel's whole final state has exactly the distribution that the rules give.

#include "tests/models/kernels/master_equation.hpp"

#include <gtest/gtest.h>

#include "engine/models/kernels/events/events.hpp"
#include "engine/models/kernels/kernel.hpp"
#include "engine/models/kernels/lanes/lanes.hpp"
#include "tests/models/kernels/random_cases.hpp"
#include "tests/support/statistics.hpp"

namespace episweep::test {
namespace {

constexpr std::uint32_t replicas = 100'000;

void run_replica(const Epidemic& rules, Kernel& kernel, std::uint32_t replica) {
  kernel.start({1, replica}, true);
  kernel.turn_to(0);
  for (std::uint32_t step = 1; step <= *rules.steps; ++step) kernel.advance(step, Detail::all);
  kernel.agents(0);
}

Distribution simulate(const Epidemic& rules, Kernel& kernel, std::uint32_t count) {
  Distribution counts;
  States states(rules.network.sites);
  for (std::uint32_t replica = 0; replica < count; ++replica) {
    run_replica(rules, kernel, replica);
    kernel.read_states(0, states);
    ++counts[states];
  }
  return counts;
}

testing::AssertionResult fits(Distribution counts, Distribution exact) {
  for (const auto& entry : counts) exact.emplace(entry.first, 0);
  std::vector<double> observed;
  std::vector<double> expected;
  for (const auto& [states, p] : exact) {
    observed.push_back(counts[states]);
    expected.push_back(p);
  }
  return test::fits(observed, expected);
}

/// To show that the test can fail, it must also tell the rules from ones whose contacts have a rate
/// that is lower by `error`.
void expect_exact(const Epidemic& rules, const std::unique_ptr<Kernel>& kernel,
                  std::uint32_t count = replicas, double error = 0.1) {
  const Distribution counts = simulate(rules, *kernel, count);
  EXPECT_TRUE(fits(counts, solve_master_equation(rules, kernel->graph(0))));
  Epidemic wrong = rules;
  for (Transition& transition : wrong.table.transitions) {
    if (transition.by) transition.rate *= 1 - error;
  }
  if (wrong.table.fastest_contact() == 0) wrong.population.mobility = Chance(0.9);
  EXPECT_FALSE(fits(counts, solve_master_equation(wrong, kernel->graph(0))));
}

void expect_exact(const Epidemic& rules, KernelKind kind) {
  ASSERT_EQ(kernel_for(rules), kind);
  expect_exact(rules, make_kernel({&rules, 1}, 1));
}

/// A triangle with a tail of two, and an isolated site.
NetworkSpec kite(Site sites) {
  auto graph = std::make_shared<Graph>();
  graph->assign(sites, std::vector<Edge>{{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 4}});
  return {.kind = NetworkKind::file, .sites = sites, .given = graph};
}

NetworkSpec square(std::uint32_t side, std::uint32_t degree = 4) {
  return {
      .kind = NetworkKind::square, .sites = side * side, .lattice = Lattice{side, side, degree}};
}

const NetworkSpec ring{.kind = NetworkKind::ring, .sites = 5, .lattice = Lattice{5, 1, 2}};
const Table sis = table_of({2, 1, {0.9, 0.2}});
const Table sir = table_of({3, 1, {0.9, 0.3}});
const Table seirs = table_of({4, 2, {0.9, 0.6, 0.3, 0.5}});

TEST(MasterEquation, Zombies) {
  expect_exact({.network = kite(6),
                .population = {.initial_fraction = 0.5},
                .table = sis,
                .update = Update::sequential,
                .exterminators = 0.4,
                .steps = 3},
               KernelKind::lanes);
}

TEST(MasterEquation, ZombiesThatMove) {
  expect_exact({.network = kite(5),
                .population = {.dilution = 0.3, .mobility = Chance(0.7), .initial_fraction = 0.5},
                .table = sis,
                .update = Update::sequential,
                .exterminators = 0.5,
                .steps = 3},
               KernelKind::lanes);
}

TEST(MasterEquation, LanesWithEachUpdateAndContact) {
  for (const Update update : {Update::synchronous, Update::sequential}) {
    for (const Contact contact : {Contact::fraction, Contact::per_edge}) {
      expect_exact({.network = kite(5),
                    .population = {},
                    .table = seirs,
                    .update = update,
                    .contact = contact,
                    .steps = 3},
                   KernelKind::lanes);
    }
  }
}

TEST(MasterEquation, Planes) {
  const PopulationSpec population{.dilution = 0.3, .mobility = Chance(0.6)};
  expect_exact({.network = square(2), .population = population, .table = seirs, .steps = 4},
               KernelKind::planes);
  expect_exact({.network = square(2), .population = population, .table = sir, .steps = 3},
               KernelKind::planes);
}

// On nine sites an agent can have three vacancies, and a vacancy three claimants.
TEST(MasterEquation, PlanesMoveFairly) {
  for (const double dilution : {0.25, 0.75}) {
    expect_exact({.network = square(3),
                  .population = {.dilution = dilution, .mobility = Chance(1)},
                  .table = table_of({}),
                  .steps = 1},
                 KernelKind::planes);
  }
}

TEST(MasterEquation, SynchronousFront) {
  const PopulationSpec diluted{.dilution = 0.2};
  expect_exact({.network = square(3), .population = {}, .table = sis, .steps = 2},
               KernelKind::front);
  expect_exact({.network = ring, .population = diluted, .table = seirs, .steps = 6},
               KernelKind::front);
  expect_exact({.network = square(2, 8),
                .population = diluted,
                .table = sir,
                .contact = Contact::per_edge,
                .steps = 2},
               KernelKind::front);
}

// With b + c > 1 the kernel also meets states in which it has no attempts to skip.
TEST(MasterEquation, SequentialFront) {
  const auto sequential = Update::sequential;
  expect_exact({.network = square(2),
                .population = {},
                .table = table_of({2, 1, {1, 0.4}}),
                .update = sequential,
                .steps = 3},
               KernelKind::front);
  expect_exact({.network = ring,
                .population = {.dilution = 0.2},
                .table = seirs,
                .update = sequential,
                .steps = 4},
               KernelKind::front);
}

TEST(MasterEquation, ALongCycleOnTheFront) {
  for (const Update update : {Update::synchronous, Update::sequential}) {
    expect_exact({.network = square(2),
                  .population = {},
                  .table = table_of({6, 3, {0.9, 0.8, 0.7, 0.3, 0.6, 0.5}}),
                  .update = update,
                  .steps = 5},
                 KernelKind::front);
  }
}

/// The kite with weights, or with a direction, in which every site can still be reached.
NetworkSpec odd_kite(bool weighted, Direction direction) {
  const std::vector<Edge> edges{{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 4}, {4, 1}};
  const std::vector<double> weights{0.3, 2.5, 1, 0.7, 1.9, 0.1};
  auto graph = std::make_shared<Graph>();
  graph->assign(5, edges, std::span(weights).first(weighted ? weights.size() : 0), direction);
  return {.kind = NetworkKind::file, .sites = 5, .given = graph};
}

/// A seeded table on a triangle with a tail, or on that beside an isolated site.
Epidemic random_epidemic(std::uint32_t seed, Update update, Contact contact) {
  auto graph = std::make_shared<Graph>();
  graph->assign(4 + seed % 2, std::vector<Edge>{{0, 1}, {1, 2}, {2, 0}, {2, 3}});
  Epidemic rules{.network = {.kind = NetworkKind::file, .sites = graph->sites(), .given = graph},
                 .population = {.initial_fraction = 0.4},
                 .table = {},
                 .update = update,
                 .contact = contact,
                 .steps = 2};
  RandomCases cases(seed);
  rules.table = cases.table(3 + seed % 2, rules);
  return rules;
}

TEST(MasterEquation, RandomTablesWithEachUpdateAndContact) {
  std::uint32_t seed = 0;
  for (const Update update : {Update::synchronous, Update::sequential}) {
    for (const Contact contact : {Contact::fraction, Contact::per_edge}) {
      for (int table = 0; table < 3; ++table) {
        const Epidemic rules = random_epidemic(++seed, update, contact);
        SCOPED_TRACE(seed);
        expect_exact(rules, make_kernel({&rules, 1}, 1), 40'000, 0.5);
      }
    }
  }
}

TEST(MasterEquation, TheImmuneAndChosenCasesOnADirectedGraph) {
  const auto first = std::make_shared<const std::vector<Site>>(std::vector<Site>{0, 3});
  for (const Update update : {Update::synchronous, Update::sequential}) {
    for (const Contact contact : {Contact::fraction, Contact::per_edge}) {
      expect_exact({.network = odd_kite(false, Direction::directed),
                    .population = {.initial_count = 0},
                    .table = sis,
                    .update = update,
                    .contact = contact,
                    .steps = 2,
                    .targeting = {.initial_sites = first, .immune = 0.2}},
                   KernelKind::lanes);
    }
  }
}

TEST(MasterEquation, TheImmuneMoveToo) {
  expect_exact({.network = kite(5),
                .population = {.dilution = 0.2, .mobility = Chance(0.7)},
                .table = sir,
                .steps = 3,
                .targeting = {.immune = 0.3}},
               KernelKind::lanes);
}

// Continuous time. Each kernel is made directly, so that it meets all that it can run.

using MakeKernel = std::unique_ptr<Kernel> (*)(std::span<const Epidemic>);

std::unique_ptr<Kernel> make_clock_kernel(std::span<const Epidemic> points) {
  return make_lane_kernel(points, 1);
}

const Table sir_rates = table_of({3, 1, {1.7, 0.8}});
const Table seir_rates = table_of({4, 2, {2.3, 1.9, 0.7}});

Epidemic continuous(NetworkSpec network, Table table, Contact contact) {
  return {.network = std::move(network),
          .population = {},
          .table = std::move(table),
          .update = Update::continuous,
          .contact = contact,
          .steps = 2,
          .step_length = 0.7};
}

class EachContact : public testing::TestWithParam<Contact> {};
INSTANTIATE_TEST_SUITE_P(, EachContact, testing::Values(Contact::fraction, Contact::per_edge));

TEST_P(EachContact, RandomTablesInContinuousTime) {
  for (std::uint32_t seed = 20; seed < 23; ++seed) {
    const Epidemic rules = random_epidemic(seed, Update::continuous, GetParam());
    SCOPED_TRACE(seed);
    for (const MakeKernel make : {make_clock_kernel, make_event_kernel}) {
      expect_exact(rules, make({&rules, 1}), 40'000, 0.5);
    }
  }
}

TEST_P(EachContact, SirAndSeirOnEachContinuousKernel) {
  Epidemic diluted = continuous(ring, seir_rates, GetParam());
  diluted.population.dilution = 0.2;
  diluted.targeting.immune = 0.2;
  for (const Epidemic& rules : {continuous(kite(6), sir_rates, GetParam()), diluted}) {
    for (const MakeKernel make : {make_clock_kernel, make_event_kernel, make_percolation_kernel}) {
      expect_exact(rules, make({&rules, 1}), replicas, 0.15);
    }
  }
}

TEST_P(EachContact, AgentsHopInContinuousTime) {
  Epidemic rules = continuous(kite(5), table_of({2, 1, {1.7, 0.4}}), GetParam());
  rules.population.dilution = 0.3;
  rules.hop_rate = 1.3;
  rules.targeting.immune = 0.2;
  for (const MakeKernel make : {make_clock_kernel, make_event_kernel}) {
    const auto kernel = make({&rules, 1});
    expect_exact(rules, kernel, replicas, 0.15);
  }
}

TEST_P(EachContact, WeightsAndDirectionInContinuousTime) {
  for (const Direction direction : {Direction::undirected, Direction::directed}) {
    const Epidemic rules = continuous(odd_kite(true, direction), sir_rates, GetParam());
    for (const MakeKernel make : {make_event_kernel, make_percolation_kernel}) {
      expect_exact(rules, make({&rules, 1}));
    }
  }
  const Epidemic rules = continuous(odd_kite(false, Direction::directed), sir_rates, GetParam());
  expect_exact(rules, make_clock_kernel({&rules, 1}));
}

/// The distribution of the number of cases after one unit of time, for SIS with c = 1 on a complete
/// graph. Euler's method is far finer here than the test.
std::vector<double> cases_on_complete_graph(std::size_t sites, std::size_t first_cases, double b) {
  constexpr int steps = 50'000;
  std::vector<double> p(sites + 1);
  p[first_cases] = 1;
  for (int step = 0; step < steps; ++step) {
    const std::vector<double> before = p;
    for (std::size_t n = 1; n <= sites; ++n) {
      const double down = before[n] * static_cast<double>(n) / steps;
      const double up = down * b * static_cast<double>(sites - n) / static_cast<double>(sites - 1);
      p[n] -= down + up;
      p[n - 1] += down;
      p[std::min(n + 1, sites)] += up;
    }
  }
  return p;
}

// Only a group of many cases has spare slots, and events that are planned far ahead.
TEST(MasterEquation, ManyCasesThatRiseOrFallEventByEvent) {
  constexpr Site sites = 240;
  for (const auto& [first_cases, b] : {std::pair(60U, 3.0), std::pair(sites, 0.6)}) {
    Epidemic rules = continuous({.kind = NetworkKind::complete, .sites = sites},
                                table_of({2, 1, {b, 1}}), Contact::fraction);
    rules.population.initial_count = first_cases;
    rules.step_length = 0.5;
    const auto kernel = make_event_kernel({&rules, 1});
    std::vector<double> counts(sites + 1);
    for (const auto& [states, count] : simulate(rules, *kernel, 10'000)) {
      counts[std::count(states.begin(), states.end(), code_of_stage(1))] += count;
    }
    EXPECT_TRUE(test::fits(counts, cases_on_complete_graph(sites, first_cases, b)));
    EXPECT_FALSE(test::fits(counts, cases_on_complete_graph(sites, first_cases, 0.95 * b)));
  }
}

// The time is one between two steps, at which a kernel that rounded it would have no extinction.
TEST(MasterEquation, TheTimeOfExtinctionIsExact) {
  Epidemic rules = continuous(kite(5), seir_rates, Contact::per_edge);
  rules.steps = 4;
  Epidemic shorter = rules;
  shorter.steps = 1;
  shorter.step_length = 1.75;
  double exact = 0;
  for (const auto& [states, p] : solve_master_equation(shorter, *rules.network.given)) {
    const auto carries = [](std::uint8_t code) {
      return code == code_of_stage(1) || code == code_of_stage(2);
    };
    if (std::none_of(states.begin(), states.end(), carries)) exact += p;
  }

  for (const MakeKernel make : {make_clock_kernel, make_event_kernel, make_percolation_kernel}) {
    const auto kernel = make({&rules, 1});
    std::vector<double> over;
    std::vector<Census> census(1);
    for (std::uint32_t replica = 0; replica < replicas; ++replica) {
      run_replica(rules, *kernel, replica);
      kernel->count(Detail::all);
      kernel->collect(census);
      const bool extinct = census[0].in(rules.table.carriers()) == 0;
      over.push_back(extinct && kernel->extinction_time(0) <= shorter.step_length ? 1 : 0);
    }
    EXPECT_TRUE(agrees(estimate(over), {exact}));
    EXPECT_FALSE(agrees(estimate(over), {0.95 * exact}));
  }
}

}  // namespace
}  // namespace episweep::test
