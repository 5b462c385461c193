#pragma once

#include <string>

#include "engine/models/description.hpp"
#include "engine/models/kernels/table.hpp"

namespace episweep {

/// What can be measured in a compartment model. Each model offers some of these, under its own
/// names.
enum class Quantity {
  susceptible,  ///< the density of stage 0
  density,
  dead,
  exterminators,
  immune,
  incidence,
  density_surviving,
  survival,
  duration,
  peak,
  peak_time,
  spread,
  reached_edge,
  domains,
  largest_domain,
  components,
  largest_component,
  density_squared,

  // Functions of means.
  susceptibility,
  moment_ratio,
  variability,
  lifetime
};

/// What one observable is.
struct Measure {
  Quantity quantity;
  StageSet stages{};  ///< for the densities, their moments and the peak
};

/// The declaration of a quantity, under the name that most models give it. For those that need
/// stages, `of` is their name, such as "infected".
Observable declare(Quantity quantity, const std::string& of = "");

}  // namespace episweep
