#pragma once

#include "engine/models/mean_field/equations.hpp"
#include "engine/models/recorder.hpp"
#include "engine/models/waves.hpp"

namespace episweep::mean_field {

/// Integrates the equations with steps that keep every density's relative error small: between
/// waves the infected fall by many orders of magnitude, and the next wave's timing depends on them.
class Integrator {
 public:
  Integrator(const Equations& equations, const Densities& start, double prominence);

  /// The recorder is only asked whether to stop.
  void advance_to(double time, const Recorder& recorder);

  const Densities& densities() const { return densities_; }

  /// Has seen every crest and trough of the infected, those between the outputs too.
  const Waves& curve() const { return curve_; }

 private:
  void locate_turn(double step);

  Equations equations_;
  Densities densities_;
  Waves curve_;
  double time_ = 0;
  double shortest_step_;
  double step_;
};

}  // namespace episweep::mean_field
