#pragma once

// A job's parameters: which are fixed, and which make its grid.

#include "engine/job/job.hpp"
#include "engine/job/job_keys.hpp"

namespace episweep {

/// A job with its model, settings, axes and record, and nothing else. No edge list has been read,
/// and the model has not been asked about any point. Throws InputError.
Job grid_of(const JobKeys& keys);

}  // namespace episweep
