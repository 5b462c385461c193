#include "engine/sweep/system_size.hpp"

#include <algorithm>

#include "engine/models/networks.hpp"

namespace episweep {

double sites_at(const Job& job, std::size_t point) {
  const Point at = job.point(point);
  // A job that was recalled from a result, as for a merge, comes without its edge list.
  const bool sized = job.model->description().on_network &&
                     (job.settings->network != "file" || job.settings->graph);
  return std::max(1.0, sized ? network_of(at).sites : at.find("N").value_or(1));
}

}  // namespace episweep
