#pragma once

#include "engine/cluster/ranks.hpp"
#include "engine/job/job.hpp"
#include "engine/sweep/totals.hpp"

namespace episweep {

/// Logs the warning of each observable that has one, if it is positive at any point.
/// Every rank calls it, with its own totals.
void log_warnings(const Ranks& ranks, const Job& job, const Totals& totals);

}  // namespace episweep
