#pragma once

#include <cstddef>

#include "engine/models/description.hpp"
#include "engine/models/opinion/dynamics.hpp"
#include "engine/models/point.hpp"

namespace episweep::opinion {

/// The places of the observables. Those before `plus_won` have a value at every step.
enum Place : std::size_t {
  magnetization,
  active,
  reputation_minus,
  susceptible,
  infected,
  recovered,
  survival,
  infected_surviving,
  susceptible_major,
  infected_major,
  recovered_major,
  infected_plus,
  infected_minus,
  plus_won,
  duration,
  peak,
  peak_time,
  major,
  duration_major,
  peak_major,
  peak_time_major,
  cut_off
};

Description describe();

/// Throws ParameterError for values that do not go together.
Rules rules_of(const Point& point);

/// The mean number of links, were every agent active.
double most_links(const Rules& rules);

}  // namespace episweep::opinion
