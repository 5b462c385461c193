#pragma once

// Chosen first cases and immune agents, as a job names them.

#include <vector>

#include "engine/models/description.hpp"
#include "engine/models/kernels/epidemic.hpp"
#include "engine/models/point.hpp"

namespace episweep {

/// Declares `initial_sites`, `seeding`, `immune` and `immunization`.
std::vector<Parameter> targeting_parameters();

/// Reads them into `rules`, which have their network and population. Throws ParameterError for
/// values that do not go together.
void add_targeting(const Point& point, Epidemic& rules);

}  // namespace episweep
