#include <algorithm>
#include <array>
#include <vector>

#include "bench/plain/epidemics.hpp"
#include "bench/plain/motion.hpp"

namespace plain {
namespace {

enum class State : std::uint8_t { empty, susceptible, infected, recovered, unused };

std::vector<std::array<int, 4>> neighbour_table(int side) {
  std::vector<std::array<int, 4>> table;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      table.push_back({y * side + (x + 1) % side, y * side + (x + side - 1) % side,
                       (y + 1) % side * side + x, (y + side - 1) % side * side + x});
    }
  }
  return table;
}

}  // namespace

double lattice_sir(int side, double c, Population population, int steps, std::uint64_t seed) {
  SplitMix random(seed);
  const int sites = side * side;
  const auto table = neighbour_table(side);
  const auto neighbours = [&](int site) -> const std::array<int, 4>& { return table[site]; };
  std::vector<State> state(sites);
  for (State& site : state) {
    site = random.uniform() < population.dilution ? State::empty : State::susceptible;
  }
  state[side / 2 * side + side / 2] = State::infected;

  std::vector<State> next;
  Motion motion(sites);
  for (int step = 0, infected = 1; step < steps && infected > 0; ++step) {
    next = state;
    for (int site = 0; site < sites; ++site) {
      if (state[site] == State::susceptible) {
        int n = 0;
        for (const int other : table[site]) n += static_cast<int>(state[other] == State::infected);
        if (n > 0 && random.uniform() < (1 - c) * n / 4) next[site] = State::infected, ++infected;
      } else if (state[site] == State::infected && random.uniform() < c) {
        next[site] = State::recovered, --infected;
      }
    }
    state.swap(next);
    if (population.mobility > 0)
      motion.move(state, State::unused, neighbours, population.mobility, random);
  }
  const auto count = [&](State kind) { return std::count(state.begin(), state.end(), kind); };
  return static_cast<double>(count(State::recovered)) /
         static_cast<double>(sites - count(State::empty));
}

double lattice_sis(int side, double c, int steps, std::uint64_t seed) {
  SplitMix random(seed);
  const auto table = neighbour_table(side);
  std::vector<std::uint8_t> infected(table.size(), 1);
  std::vector<std::uint8_t> next(table.size());
  for (int step = 0; step < steps; ++step) {
    for (std::size_t site = 0; site < table.size(); ++site) {
      int n = 0;
      for (const int other : table[site]) n += infected[other];
      const double chance = infected[site] * (1 - c) + (1 - infected[site]) * (1 - c) * n / 4;
      next[site] = static_cast<std::uint8_t>(random.uniform() < chance);
    }
    infected.swap(next);
  }
  return static_cast<double>(std::count(infected.begin(), infected.end(), 1)) / (side * side);
}

}  // namespace plain
