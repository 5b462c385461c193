#pragma once

#include <cstddef>

#include "engine/job/job.hpp"

namespace episweep {

/// The sites or agents at a point of the grid; 1 if the job does not say.
double sites_at(const Job& job, std::size_t point);

}  // namespace episweep
