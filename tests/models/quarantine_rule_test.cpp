// The model skips the attempts that change nothing. Here the rule is played attempt by attempt, as
// the manual states it, on systems so small that a slip in the skipping would show.

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "engine/models/population.hpp"
#include "engine/network/motion.hpp"
#include "tests/support/trial.hpp"

namespace episweep::test {
namespace {

enum State : std::uint8_t { vacant, out, in, ill, immune };

constexpr double beta_n = 0.7;
constexpr double beta_q = 0.1;
constexpr double recovery = 0.3;
constexpr double omega = 1;
constexpr double zeta = 12;
constexpr double noise = 0.8;
constexpr double exposure_cost = 3;
constexpr double needless_cost = 2;
constexpr double reward = 0.5;
constexpr std::uint32_t steps = 5;

class PlainDynamics {
 public:
  explicit PlainDynamics(const Point& point)
      : network_(network_of(point)),
        start_(population_of(point, network_.spec(), {})),
        pair_game_(point.word("game") == "pair") {}

  void run(ReplicaKey key) {
    graph_ = &network_.draw(key);
    random_ = Stream(key, Purpose::first_custom);
    Population population;
    population.draw(start_, network_.spec(), key);
    states_.assign(graph_->sites(), vacant);
    for (const Site site : population.healthy()) states_[site] = out;
    for (const Site site : population.first_cases()) states_[site] = ill;
    for (const Site site : population.choose_healthy(0.5, key)) states_[site] = in;
    for (std::uint32_t step = 1; step <= steps && density(ill) > 0; ++step) {
      for (Site n = 0; n < graph_->sites(); ++n) attempt(random_.below(graph_->sites()));
      Motion().move(*graph_, start_.mobility, key, step, states_);
    }
  }

  double density(State state) const {
    const auto count = [&](State s) { return std::count(states_.begin(), states_.end(), s); };
    return static_cast<double>(count(state)) /
           static_cast<double>(std::ssize(states_) - count(vacant));
  }

 private:
  std::vector<Site> partners(Site site) {
    const std::uint32_t degree = graph_->degree(site);
    const bool mixed = network_.spec().kind == NetworkKind::complete;
    std::vector<Site> found(mixed ? 4 : degree);
    for (std::uint32_t n = 0; n < found.size(); ++n) {
      found[n] = graph_->neighbour(site, mixed ? random_.below(degree) : n);
    }
    return found;
  }

  double payoff(Site site, const std::vector<Site>& others) const {
    const double risk = zeta * beta_n * density(ill);
    if (pair_game_) return states_[site] == in ? -omega : -risk;
    const double mixed = -(omega + risk) / 2;
    const std::array if_out{0.0, -risk, mixed, -exposure_cost * omega, reward * omega};
    const std::array if_in{0.0, mixed, -omega, reward * omega, -needless_cost * omega};
    double sum = 0;
    for (const Site other : others) sum += (states_[site] == in ? if_in : if_out)[states_[other]];
    return sum;
  }

  void attempt(Site site) {
    if (states_[site] == ill) spread(site);
    if (states_[site] == in || states_[site] == out) play(site);
  }

  void spread(Site site) {
    if (random_.uniform() < recovery) {
      states_[site] = immune;
      return;
    }
    constexpr std::array beta{0.0, beta_n, beta_q, 0.0, 0.0};
    for (const Site other : partners(site)) {
      if (random_.uniform() < beta[states_[other]]) states_[other] = ill;
    }
  }

  void play(Site site) {
    const std::vector<Site> mine = partners(site);
    if (mine.empty()) return;
    const Site other = mine[random_.below(static_cast<std::uint32_t>(mine.size()))];
    if (states_[other] != (states_[site] == in ? out : in)) return;
    std::vector<Site> theirs = partners(other);
    if (network_.spec().kind == NetworkKind::complete) theirs[0] = site;
    const double loss = payoff(site, mine) - payoff(other, theirs);
    if (random_.uniform() < 1 / (1 + std::exp(loss / noise))) states_[site] = states_[other];
  }

  Network network_;
  PopulationSpec start_;
  bool pair_game_;
  const Graph* graph_ = nullptr;
  Stream random_{{}, Purpose::first_custom};
  std::vector<std::uint8_t> states_;
};

void expect_the_plain_rule(const std::string& network, std::map<std::string, double> numbers) {
  constexpr std::uint32_t replicas = 8000;
  numbers.insert({{"beta_n", beta_n}, {"beta_q", beta_q}, {"gamma", recovery}, {"omega", omega}});
  numbers.insert({{"zeta", zeta}, {"noise", noise}, {"steps", steps}, {"initial_count", 1}});
  numbers.insert({{"exposure_cost", exposure_cost}, {"needless_cost", needless_cost}});
  const std::map<std::string, State> observables{
      {"unquarantined", out}, {"quarantined", in}, {"infected", ill}, {"recovered", immune}};
  for (const char* game : {"pair", "neighbourhood"}) {
    const Case job{"quarantine", network, numbers, {{"game", game}}};
    PlainDynamics plain(job.point());
    std::map<State, std::vector<double>> samples;
    for (std::uint32_t replica = 0; replica < replicas; ++replica) {
      plain.run({2, replica});
      for (const auto& [name, state] : observables) samples[state].push_back(plain.density(state));
    }
    auto found =
        Trial(job, {{"unquarantined", "quarantined", "infected", "recovered"}}).means(replicas);
    for (const auto& [name, state] : observables) {
      EXPECT_TRUE(agrees(found[name], estimate(samples[state]))) << game << ", " << name;
    }
  }
}

TEST(QuarantineRule, HoldsOnLatticesTinyOnesToo) {
  expect_the_plain_rule("square", {{"L", 2}});
  expect_the_plain_rule("square", {{"L", 4}});
}

TEST(QuarantineRule, HoldsWhereDegreesDiffer) {
  expect_the_plain_rule("erdos-renyi", {{"N", 12}, {"mu", 2.5}});
}

TEST(QuarantineRule, HoldsWellMixed) {
  expect_the_plain_rule("complete", {{"N", 12}, {"dilution", 0.2}});
}

TEST(QuarantineRule, HoldsWithDilutionAndMobility) {
  expect_the_plain_rule("ring", {{"N", 12}, {"dilution", 0.4}});
  expect_the_plain_rule("ring", {{"N", 12}, {"dilution", 0.4}, {"mobility", 0.8}});
}

}  // namespace
}  // namespace episweep::test
