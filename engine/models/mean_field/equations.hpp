#pragma once

#include <array>
#include <cstddef>

#include "engine/models/quarantine/game.hpp"

namespace episweep::mean_field {

/// x is susceptible and y infected; N is out of quarantine and Q in it.
enum Compartment : std::size_t { x_n, x_q, y_n, y_q, removed };
using Densities = std::array<double, 5>;

/// The equations of Amaral, de Oliveira and Javarone. With nobody in quarantine they are those of
/// SIR, and without immunity those of SIS.
struct Equations {
  double beta_n = 0;
  double beta_q = 0;
  double beta_a = 0;  ///< between the two strategies
  double gamma = 0;
  bool immunity = true;
  quarantine::Game game{};

  double new_cases_n(const Densities& d) const {
    return d[x_n] * (beta_n * d[y_n] + beta_a * d[y_q]);
  }
  double new_cases_q(const Densities& d) const {
    return d[x_q] * (beta_a * d[y_n] + beta_q * d[y_q]);
  }
  double incidence(const Densities& d) const { return new_cases_n(d) + new_cases_q(d); }

  static double infected(const Densities& d) { return d[y_n] + d[y_q]; }
  bool is_growing(const Densities& d) const { return incidence(d) > gamma * infected(d); }

  /// The rates of change, as Odeint calls for them.
  void operator()(const Densities& d, Densities& rate, double /*time*/) const {
    // Each direction has its own Fermi factor, since 1 - F would lose a small one to rounding.
    const double gain = game.omega - game.risk_per_density * infected(d);
    const double leaving = (d[x_n] + d[y_n]) * quarantine::fermi(gain, game.noise);
    const double entering = (d[x_q] + d[y_q]) * quarantine::fermi(-gain, game.noise);
    const double flow_x = d[x_q] * leaving - d[x_n] * entering;
    const double flow_y = d[y_q] * leaving - d[y_n] * entering;
    const double cured = gamma * infected(d);
    rate[x_n] = flow_x - new_cases_n(d) + (immunity ? 0 : cured);
    rate[x_q] = -flow_x - new_cases_q(d);
    rate[y_n] = new_cases_n(d) - gamma * d[y_n] + flow_y;
    rate[y_q] = new_cases_q(d) - gamma * d[y_q] - flow_y;
    rate[removed] = immunity ? cured : 0;
  }
};

}  // namespace episweep::mean_field
