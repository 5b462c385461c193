#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "bench/plain/epidemics.hpp"
#include "bench/plain/graph.hpp"
#include "bench/plain/motion.hpp"

namespace plain {
namespace {

enum class State : std::uint8_t { empty, alive, exterminator, zombie, dead };

constexpr double c = 0.1;
constexpr int steps = 600;
constexpr int average_last = 100;

/// Returns the change in the number of zombies.
int attempt(std::vector<State>& state, const Graph& graph, int site, double b, SplitMix& random) {
  const State own = state[site];
  if (own == State::zombie) {
    if (random.uniform() >= c) return 0;
    state[site] = State::alive;
    return -1;
  }
  if (own != State::alive && own != State::exterminator) return 0;

  const std::span<const int> neighbours = graph(site);
  int z = 0;
  for (const int other : neighbours) z += static_cast<int>(state[other] == State::zombie);
  if (z == 0) return 0;
  if (random.uniform() * static_cast<double>(neighbours.size()) < b * z) {
    state[site] = State::zombie;
    return 1;
  }
  if (own != State::exterminator) return 0;
  int victim = random.below(z);
  for (const int other : neighbours) {
    if (state[other] == State::zombie && victim-- == 0) state[other] = State::dead;
  }
  return -1;
}

}  // namespace

double zombie(int sites, double mu, double b, Population population, std::uint64_t seed) {
  SplitMix random(seed);
  const Graph graph = erdos_renyi(sites, mu, random);
  std::vector<int> agents;
  for (int site = 0; site < sites; ++site) {
    if (random.uniform() >= population.dilution) agents.push_back(site);
  }
  const int count = static_cast<int>(agents.size());
  int zombies = (count + 1) / 2;
  const double f = population.exterminators;
  const int armed = zombies + static_cast<int>(std::lround(f * (count - zombies)));
  std::vector<State> state(sites);
  for (int i = 0; i < count; ++i) {
    std::swap(agents[i], agents[i + random.below(count - i)]);
    const State living = i < armed ? State::exterminator : State::alive;
    state[agents[i]] = i < zombies ? State::zombie : living;
  }

  Motion motion(sites);
  double sum = 0;
  for (int step = 1; step <= steps && zombies > 0; ++step) {
    for (int i = 0; i < sites; ++i) {
      zombies += attempt(state, graph, random.below(sites), b, random);
    }
    if (population.mobility > 0)
      motion.move(state, State::dead, graph, population.mobility, random);
    if (step > steps - average_last) sum += zombies;
  }
  return sum / average_last / count;
}

}  // namespace plain
