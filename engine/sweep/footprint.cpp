#include "engine/sweep/footprint.hpp"

#include <algorithm>

#include "engine/models/networks.hpp"
#include "engine/network/shared_graphs.hpp"
#include "engine/sweep/totals.hpp"

namespace episweep {
namespace {

constexpr double program_bytes = 60e6;
constexpr double bytes_per_grid_point = 24;
constexpr double bytes_per_batch = 32;

/// The largest simulation is looked for among this many batches, spread over the grid.
constexpr std::size_t batches_examined = 1024;

/// What a rank's threads share of the networks that `network_seed` draws.
double seeded_network_bytes(const Job& job, int threads) {
  if (!job.model->description().on_network) return 0;
  const Point last = job.point(job.points() - 1);
  if (!last.find("network_seed")) return 0;
  NetworkSpec spec = network_of(last);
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

}  // namespace

std::string Footprint::remedy() const {
  if (simulations > totals) return "use fewer --threads, or a smaller system";
  return "use fewer points, record less (series, samples, snapshots), or run on more nodes";
}

Footprint footprint_of(const Job& job, std::size_t points) {
  const double per_point = Totals::bytes_per_point(job) + snapshot_values(job) * sizeof(double);
  return {.totals = static_cast<double>(points) * per_point,
          .overhead = program_bytes + static_cast<double>(job.points()) * bytes_per_grid_point};
}

Footprint footprint_of(const Job& job, std::size_t points, const Batches& batches, int threads) {
  // A thread has a row of values and a tally for each point, and the rank may hold a second tally.
  const auto per_point =
      static_cast<double>(job.layout().cells() * (sizeof(double) + 2 * sizeof(ExactSum)));
  const auto bytes_of = [&](std::size_t batch) {
    return job.model->bytes(batches.make(job, batch)) +
           static_cast<double>(batches.points(batch).size()) * per_point;
  };
  double largest = bytes_of(batches.size() - 1);
  const std::size_t points_per_batch = job.points() / batches.size();
  const std::size_t examined = std::min(batches.size(), 16 + batches_examined / points_per_batch);
  for (std::size_t place = 0; place < examined; ++place) {
    largest = std::max(largest, bytes_of(batches.scattered(place)));
  }

  Footprint footprint = footprint_of(job, points);
  footprint.simulations = largest * threads + seeded_network_bytes(job, threads);
  footprint.overhead += static_cast<double>(batches.size()) * bytes_per_batch;
  return footprint;
}

double snapshot_values(const Job& job) {
  if (job.record.snapshots.empty()) return 0;
  const Description& model = job.model->description();
  const Point last = job.point(job.points() - 1);
  // A job that was recalled from a result, as for a merge, comes without its edge list.
  const bool sized = model.on_network && (job.settings->network != "file" || job.settings->graph);
  const double sites = sized ? network_of(last).sites : last.find("N").value_or(1);
  return sites * static_cast<double>(model.fields.size() * job.record.snapshots.size());
}

}  // namespace episweep
