#include "engine/sweep/replica_time.hpp"

#include <fmt/format.h>

#include "engine/base/quantities.hpp"

namespace episweep {

ReplicaTime longer(const ReplicaTime& first, const ReplicaTime& second) {
  return second.whole_seconds() > first.whole_seconds() ? second : first;
}

std::string to_string(const ReplicaTime& time, const Job& job) {
  const Point point = job.point(time.point);
  std::string place;
  for (const Axis* axis : job.swept()) {
    place += fmt::format("{} {} = {}", place.empty() ? " at" : ",", axis->name,
                         value_text(point, axis->name));
  }
  const bool extrapolated = time.share_done > 0 && time.share_done < 1;
  return fmt::format(
      "a replica{} takes {} {}{}", place, time.share_done > 0 ? "about" : "more than",
      duration_text(time.whole_seconds()), extrapolated ? " if it runs all its steps" : "");
}

}  // namespace episweep
