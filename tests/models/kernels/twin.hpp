#pragma once

// Each kernel's scalar twin: one point, one site at a time, reading the same draws.

#include <cstdint>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/network/clusters.hpp"

namespace episweep::test {

/// The code of each site.
using States = std::vector<std::uint8_t>;

/// The states at steps 0 to `rules.steps`.
using Film = std::vector<States>;

Film lanes_twin(const Epidemic& rules, ReplicaKey key);
Film planes_twin(const Epidemic& rules, ReplicaKey key);

/// These leave `undrawn_code` on the sites of a diluted lattice that are not yet reached.
Film synchronous_front_twin(const Epidemic& rules, ReplicaKey key);
Film sequential_front_twin(const Epidemic& rules, ReplicaKey key);

inline constexpr std::uint8_t susceptible = code_of_stage(0);

inline std::uint8_t infectious_code(const Epidemic& rules) {
  return code_of_stage(rules.cycle.infectious);
}

inline bool is_dead(const Epidemic& rules, std::uint8_t code) {
  return rules.exterminators > 0 && code == dead_code;
}

inline bool is_exterminator(const Epidemic& rules, std::uint8_t code) {
  return rules.exterminators > 0 && code == exterminator_code;
}

/// For the code of an agent who is not dead.
inline std::size_t stage_of(const Epidemic& rules, std::uint8_t code) {
  return is_exterminator(rules, code) ? 0 : code - susceptible;
}

inline States first_states(const Epidemic& rules, ReplicaKey key) {
  Population population;
  population.draw(rules.population, rules.network, key);
  States states(rules.network.sites, empty_site);
  for (const Site site : population.healthy()) states[site] = susceptible;
  for (const Site site : population.first_cases()) states[site] = infectious_code(rules);
  for (const Site site : population.choose_healthy(rules.exterminators, key)) {
    states[site] = exterminator_code;
  }
  return states;
}

}  // namespace episweep::test
