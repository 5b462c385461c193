#include "engine/models/kernels/epidemic.hpp"

#include <algorithm>

namespace episweep {

double contacts_per_site(const Epidemic& point) {
  return std::max(1.0, 2 * expected_edges(point.network) / point.network.sites);
}

}  // namespace episweep
