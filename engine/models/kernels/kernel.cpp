#include "engine/models/kernels/kernel.hpp"

#include <algorithm>
#include <limits>

#include "engine/models/kernels/events/events.hpp"
#include "engine/models/kernels/front/front.hpp"
#include "engine/models/kernels/lanes/clocks.hpp"
#include "engine/models/kernels/lanes/lanes.hpp"
#include "engine/models/kernels/planes/planes.hpp"

namespace episweep {
namespace {

KernelKind discrete_kernel(const Epidemic& point) {
  const auto& lattice = point.network.lattice;
  const bool plain = point.exterminators == 0 && point.targeting.immune == 0 &&
                     !point.targeting.chooses_cases() && point.table.cycle();
  if (!lattice || !plain) return KernelKind::lanes;

  const bool synchronous = point.update == Update::synchronous;
  const bool fraction = point.contact == Contact::fraction;
  if (point.moves()) {
    const bool fits = lattice->degree == 4 && point.table.stages <= max_plane_stages;
    return synchronous && fraction && fits ? KernelKind::planes : KernelKind::lanes;
  }
  return point.single_seed() && (synchronous || fraction) ? KernelKind::front : KernelKind::lanes;
}

/// Whether much happens everywhere from the start, so that clocks on all sites are not wasted.
bool is_busy_everywhere(const Epidemic& point) {
  constexpr double common = 0.01;
  const Site sites = point.network.sites;
  const auto& named = point.targeting.initial_sites;
  const std::size_t cases = named ? named->size() : point.population.first_cases_among(sites);
  return static_cast<double>(cases) >= common * sites || point.moves() ||
         point.table.total_rate(0) > 0 || point.table.infectious().has(0);
}

/// Shared clocks must keep up with the fastest transition, however few agents can make it. And all
/// their links tick alike.
bool suits_clocks(const Epidemic& point) {
  constexpr double widest_ratio = 64;
  double slowest = 1 / point.step_length;
  for (const std::size_t stage : point.table.carriers()) {
    if (const double rate = point.table.total_rate(stage); rate > 0) {
      slowest = std::min(slowest, rate);
    }
  }
  const bool weighted = point.network.given && point.network.given->is_weighted();
  return !weighted && point.table.fastest_spontaneous() <= widest_ratio * slowest;
}

KernelKind continuous_kernel(const Epidemic& point) {
  if (point.quasi_stationary) return KernelKind::events;
  const bool clocks = is_busy_everywhere(point) && suits_clocks(point);
  // Without a set length one invasion gives the final size at every rate, which nothing can beat.
  // And where each link would tick very often, shortest paths are cheaper even one point at a time.
  constexpr double most_ticks = 1024;
  const bool few_ticks =
      point.steps && point.table.fastest_contact() * point.step_length * *point.steps <= most_ticks;
  if (percolates(point) && !(clocks && few_ticks)) return KernelKind::percolation;
  return clocks ? KernelKind::lanes : KernelKind::events;
}

}  // namespace

KernelKind kernel_for(const Epidemic& point) {
  return point.is_continuous() ? continuous_kernel(point) : discrete_kernel(point);
}

BatchLimits batch_limits(const Epidemic& point) {
  const KernelKind kernel = kernel_for(point);
  std::vector<double> kind{static_cast<double>(kernel), point.single_seed() ? 1.0 : 0.0};

  // Only in lanes can each point have a start of its own, unless its clocks must know the
  // vacancies.
  if (kernel != KernelKind::lanes || (point.is_continuous() && point.hop_rate > 0)) {
    const auto start = point.start_parameters();
    kind.insert(kind.end(), start.begin(), start.end());
  }
  if (kernel == KernelKind::front) return {.kind = kind};
  if (kernel == KernelKind::planes) return {.width = 64, .kind = kind};

  if (kernel != KernelKind::lanes) {
    kind.push_back(point.targeting.immune);
  } else if (point.is_continuous()) {
    const ClockRates clocks = clock_rates(point);
    kind.insert(kind.end(), {clocks.site, clocks.link});
  }

  // Wide words and many rows multiply the memory, which large networks cannot spare.
  const Site sites = point.network.sites;
  if (sites > 1U << 25) return {.width = 8, .kind = kind};
  if (sites > 1U << 22) return {.width = 64, .kind = kind};
  if (sites > 1U << 14 || point.is_continuous()) return {.width = max_lanes, .kind = kind};
  return {.width = max_lanes, .rows = sites > 1U << 11 ? 8U : 24U, .kind = kind};
}

std::unique_ptr<Kernel> make_kernel(std::span<const Epidemic> points, std::size_t width) {
  const Epidemic& first = points.front();
  const KernelKind kind = kernel_for(first);
  if (kind == KernelKind::lanes) return make_lane_kernel(points, width);
  if (kind == KernelKind::planes) return make_plane_kernel(points);
  if (kind == KernelKind::percolation) return make_percolation_kernel(points);
  if (kind == KernelKind::events) return make_event_kernel(points);
  return first.update == Update::synchronous ? make_synchronous_front(first)
                                             : make_sequential_front(first);
}

double kernel_bytes(std::span<const Epidemic> points, std::size_t width) {
  const KernelKind kind = kernel_for(points.front());
  if (kind == KernelKind::lanes) return lane_kernel_bytes(points, width);
  if (kind == KernelKind::planes) return plane_kernel_bytes(points);
  if (kind == KernelKind::percolation) return percolation_kernel_bytes(points.front());
  if (kind == KernelKind::events) return event_kernel_bytes(points.front());
  return front_kernel_bytes(points.front());
}

}  // namespace episweep
