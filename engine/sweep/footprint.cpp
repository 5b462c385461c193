#include "engine/sweep/footprint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "engine/base/quantities.hpp"
#include "engine/models/networks.hpp"
#include "engine/network/shared_graphs.hpp"
#include "engine/sweep/system_size.hpp"
#include "engine/sweep/totals.hpp"

namespace episweep {
namespace {

constexpr double program_bytes = 60e6;
constexpr double bytes_per_grid_point = 24;
constexpr double bytes_per_batch = 32;

/// The largest simulation is looked for among this many batches, spread over the grid.
constexpr std::size_t batches_examined = 1024;

/// What a rank's threads share of the networks that `network_seed` draws.
double seeded_network_bytes(const Job& job, const Point& largest, int threads) {
  if (!job.model->description().on_network) return 0;
  if (!largest.find("network_seed")) return 0;
  NetworkSpec spec = network_of(largest);
  if (!spec.seed) return 0;
  spec.shared.reset();

  double graphs = 1;
  for (const Axis& axis : job.axes) {
    const auto has_axis = [&](const Parameter& parameter) { return parameter.name == axis.name; };
    const std::vector<Parameter>& own = job.model->description().parameters;
    if (axis.name == "seed" || std::any_of(own.begin(), own.end(), has_axis)) continue;
    graphs *= static_cast<double>(axis.values.size());
  }
  const double in_use = std::min<double>(graphs, threads);
  return in_use * network_bytes(spec) +
         std::min((graphs - in_use) * graph_bytes(spec), SharedGraphs::max_idle_bytes);
}

/// Each point keeps its own, and a block of the file is padded while it is written or read.
double snapshot_memory(const Job& job, double points) {
  constexpr double most_in_a_block = 64;
  const auto [largest, mean_values] = snapshot_sizes(job);
  const double values =
      std::min(points * largest.values(), static_cast<double>(job.points()) * mean_values);
  return values * sizeof(double) + std::min(points, most_in_a_block) * largest.file_bytes();
}

}  // namespace

std::string Footprint::remedy() const {
  struct Part {
    double bytes;
    std::string_view name, cure;
  };
  const std::array parts{
      Part{simulations, "the threads' simulations", "use fewer --threads, or a smaller system"},
      Part{series, "the series",
           "record less (fewer steps or observables), use fewer points, or run on more nodes"},
      Part{samples, "the samples",
           "record less (no samples, or fewer replicas), use fewer points, or run on more nodes"},
      Part{snapshots, "the snapshots",
           "record less (fewer snapshots), or use fewer points or a smaller system"},
      Part{totals - series - samples - snapshots, "the sums at the grid's points",
           "use fewer points, record less (fewer observables), or run on more nodes"}};
  const Part& most = *std::max_element(
      parts.begin(), parts.end(), [](const Part& a, const Part& b) { return a.bytes < b.bytes; });
  return fmt::format("{} take {} of a rank's {}: {}", most.name, bytes_text(most.bytes),
                     bytes_text(total()), most.cure);
}

Footprint footprint_of(const Job& job, std::size_t points) {
  const auto count = static_cast<double>(points);
  const auto cells = static_cast<double>(job.layout().cells());
  Footprint footprint{
      .overhead = program_bytes + static_cast<double>(job.points()) * bytes_per_grid_point,
      .series = count * static_cast<double>(job.layout().series_cells()) * sizeof(ExactSum),
      .samples = job.record.samples ? count * cells * job.replicas * sizeof(double) : 0,
      .snapshots = snapshot_memory(job, count)};
  footprint.totals = count * Totals::bytes_per_point(job) + footprint.snapshots;
  return footprint;
}

Footprint footprint_of(const Job& job, std::size_t points, const Batches& batches, int threads) {
  // A thread has a row of values and a tally for each point, and the rank may hold a second tally.
  const auto per_point =
      static_cast<double>(job.layout().cells() * (sizeof(double) + 2 * sizeof(ExactSum)));
  const auto bytes_of = [&](std::size_t batch) {
    return job.model->bytes(batches.make(job, batch)) +
           static_cast<double>(batches.points(batch).size()) * per_point;
  };
  std::size_t most_sites = batches.size() - 1;
  for (std::size_t batch = 0; batch < batches.size(); ++batch) {
    if (batches.sites(batch) > batches.sites(most_sites)) most_sites = batch;
  }
  double largest = std::max(bytes_of(batches.size() - 1), bytes_of(most_sites));
  const std::size_t points_per_batch = job.points() / batches.size();
  const std::size_t examined = std::min(batches.size(), 16 + batches_examined / points_per_batch);
  for (std::size_t place = 0; place < examined; ++place) {
    largest = std::max(largest, bytes_of(batches.scattered(place)));
  }

  Footprint footprint = footprint_of(job, points);
  const std::span<const std::uint32_t> members = batches.points(most_sites);
  footprint.simulations =
      largest * threads + seeded_network_bytes(job, job.point(members.back()), threads);
  // A batch's snapshots are copied on their way from its thread to the totals.
  const double copies = snapshot_values(job) * static_cast<double>(members.size()) * sizeof(double);
  footprint.snapshots += copies;
  footprint.totals += copies;
  footprint.overhead += static_cast<double>(batches.size()) * bytes_per_batch;
  return footprint;
}

double snapshot_values(const Job& job) {
  return snapshot_sizes(job).largest.values();
}

double snapshot_bytes(const Job& job) {
  return snapshot_sizes(job).largest.file_bytes();
}

}  // namespace episweep
