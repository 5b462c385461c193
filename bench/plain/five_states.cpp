#include <array>
#include <vector>

#include "bench/plain/epidemics.hpp"
#include "bench/plain/graph.hpp"

namespace plain {
namespace {

enum State : std::uint8_t { susceptible, exposed, infected, silent, removed };

constexpr double quiet = 0.4;
constexpr double v = 0.002;
constexpr double p = 0.7;
constexpr double sigma = 0.3;
constexpr double c = 0.1;
constexpr int steps = 200;

/// Once the carriers are gone, no neighbour need be looked at.
State visit(const std::vector<State>& state, const Graph& graph, int site, double b, bool carriers,
            SplitMix& random) {
  const State own = state[site];
  if (own == removed) return own;
  const double u = random.uniform();
  if (own == exposed) {
    if (u >= sigma) return own;
    return u < p * sigma ? infected : silent;
  }
  if (own != susceptible) return u < c ? removed : own;
  if (u < v) return removed;
  if (!carriers || u >= v + b) return own;

  constexpr std::array<double, 5> infectiousness{0, 0, 1, quiet, 0};
  double pressure = 0;
  for (const int other : graph(site)) pressure += infectiousness[state[other]];
  return (u - v) * static_cast<double>(graph(site).size()) < b * pressure ? exposed : own;
}

}  // namespace

double five_states(int sites, double mu, double b, std::uint64_t seed) {
  SplitMix random(seed);
  const Graph graph = erdos_renyi(sites, mu, random);
  std::vector<State> state(sites, susceptible);
  std::array<int, 5> count{sites};
  while (count[infected] < (sites + 50) / 100) {
    State& chosen = state[random.below(sites)];
    if (chosen == infected) continue;
    chosen = infected;
    --count[susceptible], ++count[infected];
  }

  for (int step = 1; step <= steps; ++step) {
    const bool carriers = count[susceptible] + count[removed] < sites;
    for (int i = 0; i < sites; ++i) {
      const int site = random.below(sites);
      const State next = visit(state, graph, site, b, carriers, random);
      if (next == state[site]) continue;
      --count[state[site]], ++count[next];
      state[site] = next;
    }
  }
  return static_cast<double>(count[removed]) / sites;
}

}  // namespace plain
