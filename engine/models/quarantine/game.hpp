#pragma once

// The quarantine game of Amaral, de Oliveira and Javarone, "An epidemiological model with voluntary
// quarantine strategies governed by evolutionary game dynamics", and its form on a network.

#include <array>
#include <cstdint>
#include <vector>

#include "engine/base/portable_math.hpp"
#include "engine/models/description.hpp"
#include "engine/network/clusters.hpp"

namespace episweep::quarantine {

enum State : std::uint8_t { empty = empty_site, unquarantined, quarantined, infected, recovered };

/// How many sites are in each state.
using Census = std::array<std::uint32_t, 5>;

constexpr bool is_susceptible(std::uint8_t state) {
  return state == unquarantined || state == quarantined;
}

/// Whether these are susceptibles of opposite strategies: no other two codes have the product 2.
constexpr bool are_rivals(std::uint8_t a, std::uint8_t b) {
  return a * b == unquarantined * quarantined;
}

/// Fermi's rule: the probability of copying a player who earns `gain` more. An exponential that
/// overflows is infinite, which gives the right limit, as does a noise of 0.
inline double fermi(double gain, double noise) {
  if (gain == 0) return 0.5;
  if (noise == 0) return gain > 0 ? 1 : 0;
  return 1 / (1 + portable::exp(-gain / noise));
}

struct Game {
  double omega = 0;
  double risk_per_density = 0;  ///< zeta * beta_n
  double noise = 0;

  /// The local terms of the neighbourhood game, in units of omega.
  double exposure_cost = 0;
  double needless_cost = 0;
  double reward = 0;

  /// In the pair game, the probability that an unquarantined player copies a quarantined one.
  /// The reverse has the complementary probability.
  double turn_to_quarantine(double infected_density) const {
    return fermi(risk_per_density * infected_density - omega, noise);
  }

  /// In the neighbourhood game, what a susceptible earns from the given neighbours.
  double payoff(std::uint8_t own, const Census& around, double infected_density) const {
    const double risk = risk_per_density * infected_density;
    const double mixed = (omega + risk) / 2;
    if (own == unquarantined) {
      return omega * (reward * around[recovered] - exposure_cost * around[infected]) -
             (risk * around[unquarantined] + mixed * around[quarantined]);
    }
    return omega * (reward * around[infected] - needless_cost * around[recovered]) -
           (mixed * around[unquarantined] + omega * around[quarantined]);
  }
};

/// Payoffs below this cannot overflow, whatever they are multiplied by.
inline constexpr double max_payoff = 1e12;

/// Declares `omega`, `zeta` and `noise`.
inline std::vector<Parameter> game_parameters(double default_omega) {
  return {{.name = "omega",
           .meaning = "cost of quarantine",
           .max = max_payoff,
           .fallback = default_omega,
           .hint = "omega is a cost, and the payoff of quarantine is -omega: where the source's "
                   "captions print -1.2, use omega = 1.2"},
          {.name = "zeta", .meaning = "perceived cost of the disease", .max = max_payoff},
          {.name = "noise",
           .meaning = "noise in Fermi's rule; at 0 only a better payoff is copied",
           .max = max_payoff,
           .fallback = 0.1}};
}

}  // namespace episweep::quarantine
