#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "bench/plain/behaviour.hpp"
#include "bench/plain/splitmix.hpp"

namespace plain {
namespace {

constexpr double beta_n = 0.99;
constexpr double beta_q = 0;
constexpr double gamma = 0.26;
constexpr double omega = 1.2;
constexpr double noise = 0.1;

enum State : std::uint8_t { unquarantined, quarantined, infected, recovered };

struct Dynamics {
  Dynamics(int side, std::uint64_t seed)
      : random(seed), sites(side * side), cases(sites / 100), states(sites, unquarantined) {
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        neighbours.push_back({y * side + (x + 1) % side, y * side + (x + side - 1) % side,
                              (y + 1) % side * side + x, (y + side - 1) % side * side + x});
      }
    }
    for (int i = 0; i < cases + (sites - cases) / 2; ++i) {
      states[i] = i < cases ? infected : quarantined;
    }
    for (int i = sites - 1; i > 0; --i) std::swap(states[i], states[random.below(i + 1)]);
  }

  void spread(int site) {
    if (random.uniform() < gamma) {
      states[site] = recovered;
      --cases;
      ++immune;
      return;
    }
    for (const int other : neighbours[site]) {
      if (states[other] >= infected) continue;
      if (random.uniform() >= (states[other] == quarantined ? beta_q : beta_n)) continue;
      states[other] = infected;
      ++cases;
    }
  }

  void play(int site, double zeta) {
    const State theirs = states[neighbours[site][random.below(4)]];
    if (theirs >= infected || theirs == states[site]) return;
    const double risk = zeta * beta_n * cases / sites;
    const double loss = theirs == quarantined ? omega - risk : risk - omega;
    if (random.uniform() < 1 / (1 + std::exp(loss / noise))) states[site] = theirs;
  }

  SplitMix random;
  int sites;
  int cases;
  int immune = 0;
  std::vector<State> states;
  std::vector<std::array<int, 4>> neighbours;
};

}  // namespace

double quarantine(int side, double zeta, std::uint64_t seed) {
  Dynamics dynamics(side, seed);
  while (dynamics.cases > 0) {
    for (int attempt = 0; attempt < dynamics.sites; ++attempt) {
      const int site = dynamics.random.below(dynamics.sites);
      if (dynamics.states[site] == infected) {
        dynamics.spread(site);
      } else if (dynamics.states[site] != recovered) {
        dynamics.play(site, zeta);
      }
    }
  }
  return static_cast<double>(dynamics.immune) / dynamics.sites;
}

}  // namespace plain
