#include "engine/models/kernels/kernel.hpp"

#include "engine/models/kernels/front/front.hpp"
#include "engine/models/kernels/lanes/lanes.hpp"
#include "engine/models/kernels/planes/planes.hpp"

namespace episweep {

KernelKind kernel_for(const Epidemic& point) {
  const auto& lattice = point.network.lattice;
  if (!lattice || point.exterminators > 0) return KernelKind::lanes;

  const bool synchronous = point.update == Update::synchronous;
  const bool fraction = point.contact == Contact::fraction;
  if (point.population.moves()) {
    return synchronous && fraction && lattice->degree == 4 ? KernelKind::planes : KernelKind::lanes;
  }
  return point.population.single_seed() && (synchronous || fraction) ? KernelKind::front
                                                                     : KernelKind::lanes;
}

BatchLimits batch_limits(const Epidemic& point) {
  const KernelKind kind = kernel_for(point);
  if (kind == KernelKind::front) return {};
  if (kind == KernelKind::planes) return {.width = 64};

  // Wide words and many rows multiply the memory, which large networks cannot spare.
  const Site sites = point.network.sites;
  if (sites > 1U << 25) return {.width = 8};
  if (sites > 1U << 22) return {.width = 64};
  return {.width = max_lanes, .rows = sites > 1U << 14 ? 1U : 8U};
}

std::unique_ptr<Kernel> make_kernel(std::span<const Epidemic> points, std::size_t width) {
  const Epidemic& first = points.front();
  const KernelKind kind = kernel_for(first);
  if (kind == KernelKind::lanes) return make_lane_kernel(points, width);
  if (kind == KernelKind::planes) return make_plane_kernel(points);
  return first.update == Update::synchronous ? make_synchronous_front(first)
                                             : make_sequential_front(first);
}

double kernel_bytes(std::span<const Epidemic> points, std::size_t width) {
  const KernelKind kind = kernel_for(points.front());
  if (kind == KernelKind::lanes) return lane_kernel_bytes(points, width);
  if (kind == KernelKind::planes) return plane_kernel_bytes(points);
  return front_kernel_bytes(points.front());
}

}  // namespace episweep
