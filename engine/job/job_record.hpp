#pragma once

// The [record] section of a job.

#include "engine/job/job.hpp"
#include "engine/job/job_keys.hpp"

namespace episweep {

/// Whether a job on this network can record the observable.
bool exists_on(const Observable& observable, const std::string& network);

Request request_of(const JobKeys& keys);

/// The longest timeline of the grid, if series are recorded. Throws InputError if the points cannot
/// give the job's series or snapshots.
Timeline timeline_of(const Job& job, const JobKeys& keys);

}  // namespace episweep
