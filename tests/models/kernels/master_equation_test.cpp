// On a few sites, each kernel's whole final state has exactly the distribution that the rules give.

#include "tests/models/kernels/master_equation.hpp"

#include <gtest/gtest.h>

#include "engine/models/kernels/kernel.hpp"
#include "tests/support/statistics.hpp"

namespace episweep::test {
namespace {

constexpr std::uint32_t replicas = 100'000;

Distribution simulate(const Epidemic& rules, Kernel& kernel) {
  Distribution counts;
  States states(rules.network.sites);
  for (std::uint32_t replica = 0; replica < replicas; ++replica) {
    kernel.start({1, replica}, true);
    for (std::uint32_t step = 1; step <= *rules.steps; ++step) kernel.advance(step, Detail::stages);
    kernel.agents();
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

/// To show that the test can fail, it must also tell the rules from ones with a tenth less b.
void expect_exact(const Epidemic& rules, KernelKind kind) {
  ASSERT_EQ(kernel_for(rules), kind);
  const auto kernel = make_kernel({&rules, 1}, 1);
  const Distribution counts = simulate(rules, *kernel);
  EXPECT_TRUE(fits(counts, solve_master_equation(rules, kernel->graph(0))));

  Epidemic wrong = rules;
  wrong.cycle.leave[0] *= 0.9;
  if (wrong.cycle.leave[0] == 0) wrong.population.mobility = Chance(0.9);
  EXPECT_FALSE(fits(counts, solve_master_equation(wrong, kernel->graph(0))));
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
const Cycle sis{2, 1, {0.9, 0.2}};
const Cycle sir{3, 1, {0.9, 0.3}};
const Cycle seirs{4, 2, {0.9, 0.6, 0.3, 0.5}};

TEST(MasterEquation, Zombies) {
  expect_exact({.network = kite(6),
                .population = {.initial_fraction = 0.5},
                .cycle = sis,
                .update = Update::sequential,
                .exterminators = 0.4,
                .steps = 3},
               KernelKind::lanes);
}

TEST(MasterEquation, ZombiesThatMove) {
  expect_exact({.network = kite(5),
                .population = {.dilution = 0.3, .mobility = Chance(0.7), .initial_fraction = 0.5},
                .cycle = sis,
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
                    .cycle = seirs,
                    .update = update,
                    .contact = contact,
                    .steps = 3},
                   KernelKind::lanes);
    }
  }
}

TEST(MasterEquation, Planes) {
  const PopulationSpec population{.dilution = 0.3, .mobility = Chance(0.6)};
  expect_exact({.network = square(2), .population = population, .cycle = seirs, .steps = 4},
               KernelKind::planes);
  expect_exact({.network = square(2), .population = population, .cycle = sir, .steps = 3},
               KernelKind::planes);
}

// On nine sites an agent can have three vacancies, and a vacancy three claimants.
TEST(MasterEquation, PlanesMoveFairly) {
  for (const double dilution : {0.25, 0.75}) {
    expect_exact({.network = square(3),
                  .population = {.dilution = dilution, .mobility = Chance(1)},
                  .cycle = {},
                  .steps = 1},
                 KernelKind::planes);
  }
}

TEST(MasterEquation, SynchronousFront) {
  const PopulationSpec diluted{.dilution = 0.2};
  expect_exact({.network = square(3), .population = {}, .cycle = sis, .steps = 2},
               KernelKind::front);
  expect_exact({.network = ring, .population = diluted, .cycle = seirs, .steps = 6},
               KernelKind::front);
  expect_exact({.network = square(2, 8),
                .population = diluted,
                .cycle = sir,
                .contact = Contact::per_edge,
                .steps = 2},
               KernelKind::front);
}

// With b + c > 1 the kernel also meets states in which it has no attempts to skip.
TEST(MasterEquation, SequentialFront) {
  const auto sequential = Update::sequential;
  expect_exact({.network = square(2),
                .population = {},
                .cycle = {2, 1, {1, 0.4}},
                .update = sequential,
                .steps = 3},
               KernelKind::front);
  expect_exact({.network = ring,
                .population = {.dilution = 0.2},
                .cycle = seirs,
                .update = sequential,
                .steps = 4},
               KernelKind::front);
}

}  // namespace
}  // namespace episweep::test
