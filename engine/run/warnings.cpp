#include "engine/run/warnings.hpp"

#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/sweep/columns.hpp"

namespace episweep {

void log_warnings(const Ranks& ranks, const Job& job, const Totals& totals) {
  const Slab slab = totals.slab();
  for (const Column& column : columns_of(job)) {
    if (column.observable->warning.empty()) continue;
    std::size_t own = 0;
    for (std::size_t point = slab.first; point < slab.first + slab.size; ++point) {
      if (totals.sums(point)[column.first].total() > 0) ++own;
    }
    std::size_t points = 0;
    for (Message& part : ranks.all_gather(Message().put(own))) points += part.take<std::size_t>();
    if (points == 0 || !ranks.is_master()) continue;
    log_warning("{} > 0 at {}: {}", column.observable->name, count_text(points, "point"),
                column.observable->warning);
  }
}

}  // namespace episweep
