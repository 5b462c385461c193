#include "engine/sweep/system_size.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "engine/models/networks.hpp"

namespace episweep {
namespace {

std::optional<NetworkSpec> known_network(const Job& job, const Point& point) {
  // A job that was recalled from a result, as for a merge, comes without its edge list.
  if (!job.model->description().on_network) return std::nullopt;
  if (job.settings->network == "file" && !job.settings->graph) return std::nullopt;
  return network_of(point);
}

double sites_of(const std::optional<NetworkSpec>& network, const Point& point) {
  return std::max(1.0, network ? network->sites : point.find("N").value_or(1));
}

/// A field of codes has one for each site. Any other has a pair for each link or each agent.
SnapshotSize snapshot_size(const Job& job, const Point& point) {
  const std::optional<NetworkSpec> network = known_network(job, point);
  const double sites = sites_of(network, point);
  const auto steps = static_cast<double>(job.record.snapshots.size());
  SnapshotSize size;
  for (const Field& field : job.model->description().fields) {
    if (!field.labels.empty()) {
      size.codes += steps * sites;
    } else if (!network || field.name != "edges") {
      size.reals += steps * 2 * sites;
    } else if (!network->lattice && network->kind != NetworkKind::complete) {
      size.reals += steps * 2 * expected_edges(*network);
    }
  }
  return size;
}

/// The job on a small grid that spans its systems: each axis that can change their size has a few
/// of its values, with the lowest and the highest, and any other axis has one.
Job thinned(Job job) {
  constexpr std::size_t most_values = 32;
  const std::vector<Parameter>& own = job.model->description().parameters;
  for (Axis& axis : job.axes) {
    const auto same = [&](const Parameter& parameter) { return parameter.name == axis.name; };
    const bool sizes = axis.name == "N" ||
                       (!axis.name.ends_with("seed") && std::none_of(own.begin(), own.end(), same));
    std::vector<double> all = std::exchange(axis.values, {axis.values.front()});
    if (!sizes || all.size() == 1) continue;
    std::sort(all.begin(), all.end());
    axis.values.resize(std::min(all.size(), most_values));
    for (std::size_t i = 0; i < axis.values.size(); ++i) {
      axis.values[i] = all[i * (all.size() - 1) / (axis.values.size() - 1)];
    }
  }
  return job;
}

}  // namespace

double sites_at(const Job& job, std::size_t point) {
  const Point at = job.point(point);
  return sites_of(known_network(job, at), at);
}

SnapshotSizes snapshot_sizes(const Job& job) {
  SnapshotSizes sizes;
  if (job.record.snapshots.empty()) return sizes;
  const Job few = thinned(job);
  for (std::size_t point = 0; point < few.points(); ++point) {
    const SnapshotSize size = snapshot_size(few, few.point(point));
    sizes.largest = {std::max(sizes.largest.codes, size.codes),
                     std::max(sizes.largest.reals, size.reals)};
    sizes.mean_values += size.values() / static_cast<double>(few.points());
  }
  return sizes;
}

}  // namespace episweep
