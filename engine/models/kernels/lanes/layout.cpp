#include "engine/models/kernels/lanes/layout.hpp"

#include <unistd.h>

#include <algorithm>
#include <optional>

#include "engine/models/kernels/lanes/frontier.hpp"

namespace episweep {
namespace {

std::vector<Epidemic> with_short_cycles_in_order(std::span<const Epidemic> points) {
  std::vector<Epidemic> ordered(points.begin(), points.end());
  for (Epidemic& point : ordered) {
    const std::optional<Cycle> cycle = point.table.cycle();
    if (cycle && cycle->stages <= max_short_cycle) point.table = table_of(*cycle);
  }
  return ordered;
}

std::vector<Cohort> cohorts_of(std::span<const Epidemic> lanes) {
  std::vector<Cohort> cohorts;
  for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
    const Epidemic& point = lanes[lane];
    auto cohort = std::find_if(cohorts.begin(), cohorts.end(), [&](const Cohort& one) {
      return one.rules->start_parameters() == point.start_parameters();
    });
    if (cohort == cohorts.end()) cohort = cohorts.insert(cohort, Cohort{&point});
    cohort->lanes.push_back(lane);
    cohort->most_immune = std::max(cohort->most_immune, point.targeting.immune);
  }
  return cohorts;
}

bool is_small_at_first(const Epidemic& point) {
  const Site sites = point.network.sites;
  const auto& named = point.targeting.initial_sites;
  const std::size_t cases = named ? named->size() : point.population.first_cases_among(sites);
  return point.update == Update::synchronous && point.table.total_rate(0) == 0 &&
         !point.table.carriers().has(0) &&
         Frontier::pays(static_cast<double>(cases) * (1 + contacts_per_site(point)), sites);
}

double second_level_cache() {
  constexpr double least = 256 << 10;
#ifdef _SC_LEVEL2_CACHE_SIZE
  return std::max(least, static_cast<double>(sysconf(_SC_LEVEL2_CACHE_SIZE)));
#else
  return least;
#endif
}

/// Of the words that a row's attempts read.
double bytes_in_use(const LaneLayout& layout) {
  const std::size_t arrays = 1 + layout.stages - layout.first_kept;
  return static_cast<double>(arrays * word_bytes(layout.lanes.size()) * layout.sites);
}

/// Rows lie side by side only where an attempt looks at one neighbour and no one moves.
std::size_t depth_of(const LaneLayout& layout, std::span<const Epidemic> points) {
  const std::size_t width = layout.lanes.size();
  const bool stored = layout.rules.network.kind != NetworkKind::complete;
  if (points.size() == width || !stored || layout.sites > 1U << 16) return 1;
  if (layout.rules.contact == Contact::per_edge || layout.moves || layout.starts_small) return 1;
  double graph = 0;
  for (std::size_t p = 0; p < points.size(); p += width) {
    graph = std::max(graph, graph_bytes(points[p].network));
  }
  const double row = graph + bytes_in_use(layout);
  // What the rows share is worth more than that all of them stay in the cache.
  const auto fitting = static_cast<std::size_t>(2 * second_level_cache() / row);
  return depth_within(std::min(fitting, points.size() / width));
}

}  // namespace

LaneLayout::LaneLayout(std::span<const Epidemic> points, std::size_t width)
    : lanes(with_short_cycles_in_order(points.first(width))),
      rules(lanes.front()),
      cohorts(cohorts_of(lanes)),
      sites(rules.network.sites),
      stages(rules.table.stages),
      first_kept(rules.table.cycle() && stages <= max_short_cycle ? 1 : 0),
      carriers(rules.table.carriers()),
      infectious(rules.table.infectious()) {
  for (const Cohort& cohort : cohorts) {
    has_exterminators = has_exterminators || cohort.rules->exterminators > 0;
    has_immune = has_immune || cohort.most_immune > 0;
  }
  moves = std::any_of(points.begin(), points.end(), [](const auto& one) { return one.moves(); });
  starts_small = !moves && std::all_of(lanes.begin(), lanes.end(), is_small_at_first);
  depth = depth_of(*this, points);
  const std::size_t rows = points.size() / width;
  outgrows_cache = static_cast<double>(rows) * bytes_in_use(*this) > 2 * second_level_cache();
}

}  // namespace episweep
