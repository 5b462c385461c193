#include "drivers/commands/long_replicas.hpp"

#include <fmt/format.h>

#include "engine/base/log.hpp"
#include "engine/base/slurm_time.hpp"

namespace episweep {

std::string long_replica_advice(const ReplicaTime& time, const Job& job, std::string_view option) {
  return fmt::format("{}, and cannot be saved half-way; give {} {}{}, or make the replica shorter",
                     to_string(time, job), option, slurm_time_text(time.time_limit_needed()),
                     time.share_done > 0 ? "" : " at the very least");
}

void warn_if_too_long(const ReplicaTime& time, const Job& job, std::optional<double> limit) {
  constexpr double usual_limit = 3600;
  if (2 * time.whole_seconds() <= limit.value_or(usual_limit)) return;
  log_warning("{} may be too short: {}",
              limit ? "--time " + slurm_time_text(*limit) : "a cluster's default time limit",
              long_replica_advice(time, job, "--time"));
}

}  // namespace episweep
