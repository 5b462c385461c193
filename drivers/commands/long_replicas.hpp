#pragma once

// What `plan`, `submit` and `run` say of a replica that outlasts the time limit.

#include <optional>
#include <string>
#include <string_view>

#include "engine/sweep/replica_time.hpp"

namespace episweep {

/// Names the replica and its time, and the value that the `option` for the limit needs.
std::string long_replica_advice(const ReplicaTime& time, const Job& job, std::string_view option);

/// Warns unless the replica fits well into a task's time limit, or into a usual one if none is
/// given.
void warn_if_too_long(const ReplicaTime& time, const Job& job, std::optional<double> limit);

}  // namespace episweep
