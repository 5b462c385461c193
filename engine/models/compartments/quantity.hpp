#pragma once

#include <string>

#include "engine/models/description.hpp"

namespace episweep {

/// What can be measured in a compartment model. Each model offers some of these, under its own
/// names.
enum class Quantity {
  susceptible,
  exposed,
  infected,
  recovered,
  dead,
  exterminators,
  incidence,
  infected_surviving,
  survival,
  duration,
  peak,
  peak_time,
  spread,
  reached_edge,
  domains,
  largest_domain,
  components,
  largest_component
};

/// The declaration of a quantity, under the name that most models give it.
Observable declare(Quantity quantity);

}  // namespace episweep
