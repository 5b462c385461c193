#pragma once

// Each kernel's scalar twin: one point, one site at a time, reading the same draws.

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/models/kernels/kernel.hpp"
#include "engine/models/kernels/start.hpp"
#include "engine/network/clusters.hpp"

namespace episweep::test {

/// The code of each site.
using States = std::vector<std::uint8_t>;

/// The states at steps 0 to `rules.steps`.
using Film = std::vector<States>;

Film lanes_twin(const Epidemic& rules, ReplicaKey key);
Film planes_twin(const Epidemic& rules, ReplicaKey key);

/// In continuous time.
Film clocks_twin(const Epidemic& rules, ReplicaKey key);
Film percolation_twin(const Epidemic& rules, ReplicaKey key);

/// These leave `undrawn_code` on the sites of a diluted lattice that are not yet reached.
Film synchronous_front_twin(const Epidemic& rules, ReplicaKey key);
Film sequential_front_twin(const Epidemic& rules, ReplicaKey key);

inline constexpr std::uint8_t susceptible = code_of_stage(0);

inline std::uint8_t infectious_code(const Epidemic& rules) {
  return code_of_stage(rules.table.start);
}

inline bool is_dead(const Epidemic& rules, std::uint8_t code) {
  return rules.exterminators > 0 && code == dead_code;
}

inline bool is_exterminator(const Epidemic& rules, std::uint8_t code) {
  return rules.exterminators > 0 && code == exterminator_code;
}

/// Whether the site holds an agent whose health can change.
inline bool can_change(const Epidemic& rules, std::uint8_t code) {
  return code != empty_site && code != immune_code && !is_dead(rules, code);
}

/// For the code of such an agent.
inline std::size_t stage_of(const Epidemic& rules, std::uint8_t code) {
  return is_exterminator(rules, code) ? 0 : code - susceptible;
}

inline InitialState initial_state(const Epidemic& rules, ReplicaKey key) {
  Network network(rules.network);
  InitialState start;
  start.draw(rules, network.draw(key), key, rules.targeting.immune);
  return start;
}

inline States first_states(const Epidemic& rules, ReplicaKey key) {
  const InitialState start = initial_state(rules, key);
  States states(rules.network.sites, start.is_sparse() ? susceptible : empty_site);
  for (const Site site : start.agents()) states[site] = susceptible;
  for (const Site site : start.first_cases()) states[site] = infectious_code(rules);
  for (const Site site : start.exterminators()) states[site] = exterminator_code;
  for (const Site site : start.immune(rules.targeting.immune)) states[site] = immune_code;
  return states;
}

/// Of the transitions out of `from` that need the neighbour `by`, or none, the one that a draw
/// makes. They lie end to end, and `chance_at` says where a sum of their rates lies among the
/// draws.
template <class ChanceAt>
std::optional<std::size_t> outcome(const Table& table, std::size_t from,
                                   std::optional<std::size_t> by, std::uint32_t draw,
                                   const ChanceAt& chance_at) {
  if (chance_at(0.0).happens(draw)) return std::nullopt;
  double sum = 0;
  for (const Transition& transition : table.transitions) {
    if (transition.from != from || transition.by != by) continue;
    sum += transition.rate;
    if (chance_at(sum).happens(draw)) return transition.to;
  }
  return std::nullopt;
}

}  // namespace episweep::test
