#include "engine/models/mean_field/integrator.hpp"

#include <algorithm>
#include <boost/numeric/odeint/stepper/runge_kutta_cash_karp54.hpp>
#include <cmath>

namespace episweep::mean_field {
namespace {

/// The error allowed in one step, relative to each density that is not about to underflow.
constexpr double tolerance = 1e-11;
constexpr double negligible_density = 1e-280;

struct Attempt {
  Densities densities;
  double error;  ///< in units of the tolerance
};

Attempt attempt_step(const Equations& equations, const Densities& from, double step) {
  Attempt attempt{from, 0};
  Densities errors{};
  boost::numeric::odeint::runge_kutta_cash_karp54<Densities>().do_step(equations, attempt.densities,
                                                                       0.0, step, errors);
  for (std::size_t i = 0; i < from.size(); ++i) {
    const double scale = std::max({from[i], attempt.densities[i], negligible_density});
    attempt.error = std::max(attempt.error, std::abs(errors[i]) / (tolerance * scale));
    attempt.densities[i] = std::clamp(attempt.densities[i], 0.0, 1.0);
  }
  return attempt;
}

/// By how much to stretch the step. Odeint's own controllers call std::pow, whose last bit differs
/// between machines; a fourth root serves as well as their fifth, and is exact.
double stretch(double error) {
  return error > 0 ? std::clamp(0.85 / std::sqrt(std::sqrt(error)), 0.2, 4.0) : 4.0;
}

}  // namespace

Integrator::Integrator(const Equations& equations, const Densities& start, double prominence)
    : equations_(equations),
      densities_(start),
      curve_(prominence),
      // Without noise the rates jump, and no step across a jump is ever short enough.
      shortest_step_(1e-6 / std::max({equations.beta_n, equations.beta_q, equations.beta_a,
                                      equations.gamma, 1.0})),
      step_(1e3 * shortest_step_) {
  curve_.add(0, Equations::infected(start));
}

void Integrator::advance_to(double time, const Recorder& recorder) {
  while (time_ < time) {
    recorder.check_interrupt();
    const bool arrives = step_ >= time - time_;
    const double step = arrives ? time - time_ : step_;
    const Attempt attempt = attempt_step(equations_, densities_, step);
    const bool accepted = attempt.error <= 1 || step <= shortest_step_;
    if (!arrives || !accepted) step_ = std::max(step * stretch(attempt.error), shortest_step_);
    if (!accepted) continue;

    if (equations_.is_growing(attempt.densities) != equations_.is_growing(densities_)) {
      locate_turn(step);
    }
    densities_ = attempt.densities;
    time_ = arrives ? time : time_ + step;
    curve_.add(time_, Equations::infected(densities_));
  }
}

/// Finds by bisection where the infected turn within the coming step.
void Integrator::locate_turn(double step) {
  const bool was_growing = equations_.is_growing(densities_);
  double before = 0;
  double after = step;
  Densities turn = densities_;
  for (int halving = 0; halving < 32; ++halving) {
    const double middle = (before + after) / 2;
    turn = attempt_step(equations_, densities_, middle).densities;
    (equations_.is_growing(turn) == was_growing ? before : after) = middle;
  }
  curve_.add(time_ + before, Equations::infected(turn));
}

}  // namespace episweep::mean_field
