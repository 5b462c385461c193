// On a few sites, the quasi-stationary state is the limit of the master equation's solution among
// the runs that survive.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/models/kernels/master_equation.hpp"
#include "tests/support/statistics.hpp"

namespace episweep::test {
namespace {

constexpr std::uint32_t relaxed = 10;  // steps, for the master equation

std::ptrdiff_t vacancies(const States& states) {
  return std::count(states.begin(), states.end(), empty_site);
}

Distribution surviving(Epidemic rules, const Graph& graph, std::uint32_t steps) {
  rules.steps = steps;
  Distribution alive = solve_master_equation(rules, graph);
  std::erase_if(alive, [&](const auto& entry) {
    return std::none_of(entry.first.begin(), entry.first.end(), [&](std::uint8_t code) {
      return can_change(rules, code) && rules.table.carriers().has(stage_of(rules, code));
    });
  });
  return alive;
}

std::map<std::ptrdiff_t, double> by_vacancies(const Distribution& distribution) {
  std::map<std::ptrdiff_t, double> totals;
  for (const auto& [states, weight] : distribution) totals[vacancies(states)] += weight;
  return totals;
}

/// A replica keeps its number of agents, so each such number has a state of its own.
testing::AssertionResult fits(Distribution counts, Distribution exact) {
  std::erase_if(
      counts, [](const auto& entry) { return vacancies(entry.first) == std::ssize(entry.first); });
  for (const auto& entry : counts) exact.emplace(entry.first, 0);
  auto counted = by_vacancies(counts);
  auto alive = by_vacancies(exact);
  double all = 0;
  for (const auto& entry : counted) all += entry.second;
  std::vector<double> observed;
  std::vector<double> expected;
  for (const auto& [states, p] : exact) {
    observed.push_back(counts[states]);
    expected.push_back(p / alive[vacancies(states)] * counted[vacancies(states)] / all);
  }
  return test::fits(observed, expected);
}

struct Sampled {
  Distribution last_states;
  Estimate rate_of_attempts;  ///< in the latter half of the runs
};

Sampled sample(const Epidemic& rules, Kernel& kernel, std::uint32_t replicas, std::uint32_t steps) {
  Sampled found;
  std::vector<double> rates;
  States states(rules.network.sites);
  for (std::uint32_t replica = 0; replica < replicas; ++replica) {
    kernel.start({1, replica}, true);
    kernel.turn_to(0);
    std::uint64_t early = 0;
    for (std::uint32_t step = 1; step <= steps; ++step) {
      kernel.advance(step, Detail::all);
      if (step == steps / 2) early = kernel.attempts_to_die(0);
    }
    rates.push_back(static_cast<double>(kernel.attempts_to_die(0) - early) / (steps / 2.0));
    kernel.read_states(0, states);
    ++found.last_states[states];
  }
  found.rate_of_attempts = estimate(rates);
  return found;
}

Epidemic quasi_stationary(NetworkSpec network, Table table, Contact contact = Contact::per_edge) {
  return {.network = std::move(network),
          .population = {.initial_fraction = 0.4},
          .table = std::move(table),
          .update = Update::continuous,
          .contact = contact,
          .steps = relaxed,
          .quasi_stationary = true};
}

Epidemic with_fewer_contacts(Epidemic rules, double factor) {
  for (Transition& transition : rules.table.transitions) {
    if (transition.by) transition.rate *= factor;
  }
  return rules;
}

/// `sampled` may start otherwise than the `rules` of the master equation.
void expect_exact(const Epidemic& rules, const Epidemic& sampled) {
  const std::unique_ptr<Kernel> kernel = make_kernel({&sampled, 1}, 1);
  const Distribution counts = sample(sampled, *kernel, 4000, 150).last_states;
  const Graph& graph = kernel->graph(0);
  EXPECT_TRUE(fits(counts, surviving(rules, graph, relaxed)));
  EXPECT_FALSE(fits(counts, surviving(with_fewer_contacts(rules, 0.7), graph, relaxed)));
}

/// A triangle with a tail of two.
NetworkSpec kite() {
  auto graph = std::make_shared<Graph>();
  graph->assign(5, std::vector<Edge>{{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 4}});
  return {.kind = NetworkKind::file, .sites = 5, .given = graph};
}

const NetworkSpec ring{.kind = NetworkKind::ring, .sites = 4, .lattice = Lattice{4, 1, 2}};
const Table sis = table_of({2, 1, {0.8, 1}});

TEST(QuasiStationary, SisHasTheExactDistribution) {
  for (const Contact contact : {Contact::per_edge, Contact::fraction}) {
    const Epidemic rules = quasi_stationary(kite(), sis, contact);
    expect_exact(rules, rules);
  }
}

TEST(QuasiStationary, SoHasATableWithAStageThatOnlyAContactEnds) {
  const Table table{.stages = 3,
                    .transitions = {{.from = 0, .to = 1, .by = 1, .rate = 2},
                                    {.from = 1, .to = 0, .rate = 0.5},
                                    {.from = 1, .to = 2, .rate = 0.5},
                                    {.from = 2, .to = 0, .by = 1, .rate = 3}}};
  const Epidemic rules = quasi_stationary(ring, table);
  expect_exact(rules, rules);
}

TEST(QuasiStationary, SoHaveAgentsThatMove) {
  Epidemic rules = quasi_stationary(ring, table_of({3, 1, {1.5, 1, 2}}));
  rules.population.dilution = 0.25;
  rules.hop_rate = 2;
  expect_exact(rules, rules);
}

TEST(QuasiStationary, AFullStartSparesTheImmune) {
  Epidemic rules = quasi_stationary(ring, sis);
  rules.targeting.immune = 0.25;
  Epidemic full = rules;
  full.population = {.initial_count = 0};
  full.starts_full = true;
  expect_exact(rules, full);
}

TEST(QuasiStationary, AttemptsToDieComeAtTheRateAtWhichSurvivorsDie) {
  const Epidemic rules = quasi_stationary(kite(), sis);
  const std::unique_ptr<Kernel> kernel = make_kernel({&rules, 1}, 1);
  const Estimate found = sample(rules, *kernel, 200, 6000).rate_of_attempts;
  const auto exact = [&](const Epidemic& these) {
    const auto survival = [&](std::uint32_t steps) {
      return by_vacancies(surviving(these, kernel->graph(0), steps))[0];
    };
    return std::log(survival(relaxed) / survival(relaxed + 1));
  };
  EXPECT_TRUE(agrees(found, {exact(rules)}));
  EXPECT_FALSE(agrees(found, {exact(with_fewer_contacts(rules, 0.97))}));
}

}  // namespace
}  // namespace episweep::test
