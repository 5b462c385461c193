#include "engine/store/earlier_result.hpp"

#include <algorithm>
#include <memory>
#include <span>
#include <utility>

#include "engine/sweep/batches.hpp"
#include "engine/sweep/point_mover.hpp"

namespace episweep {
namespace {

/// A recalled job lacks its edge list, without which its points cannot be batched.
Job on_network_of(Job job, const Job& other) {
  Settings settings = *job.settings;
  settings.graph = other.settings->graph;
  settings.edge_list = other.settings->edge_list;
  settings.site_lists = other.settings->site_lists;
  job.settings = std::make_shared<const Settings>(std::move(settings));
  return job;
}

Totals block_of(const Checkpoint& checkpoint, const Job& job, const Ledger& done,
                const GridBlock& block) {
  Totals totals(job, block.points, done.part(block.points.first, block.points.size));
  checkpoint.fill(job, block, totals);
  return totals;
}

}  // namespace

EarlierResult::EarlierResult(const std::filesystem::path& file, const Job& job)
    : job_(job), checkpoint_(file) {
  std::optional<Job> own = checkpoint_.job_like(job);
  if (!own) {
    embedding_.obstacles = checkpoint_.differences(job);
    return;
  }
  own_ = std::move(*own);
  embedding_ = embed(own_, job);
  if (obstacles().empty()) embedding_.obstacles = checkpoint_.differences(own_);
}

template <class T>
std::vector<T> EarlierResult::spread(std::vector<T> own, std::vector<T> all) const {
  for (std::size_t point = 0; point < own.size(); ++point) {
    all[embedding_.places[point]] = std::move(own[point]);
  }
  return all;
}

Ledger EarlierResult::ledger() const {
  Ledger own = checkpoint_.ledger(own_);
  if (has_same_grid()) return own;
  return Ledger(spread(own.entries(), Ledger(job_.points()).entries()));
}

std::vector<double> EarlierResult::interruptions() const {
  std::vector<double> own = checkpoint_.interruptions(own_);
  if (has_same_grid() || own.empty()) return own;
  return spread(std::move(own), std::vector<double>(job_.points()));
}

std::vector<std::uint32_t> EarlierResult::first_shards() const {
  const Shard shard = checkpoint_.progress().shard;
  if (shard.whole()) return {};
  std::vector<std::uint32_t> own = checkpoint_.first_shards(own_);
  if (has_same_grid()) return own;
  if (own.empty())
    own =
        episweep::first_shards(Batches(on_network_of(own_, job_), /*in_shards=*/true), shard.count);
  return spread(std::move(own),
                episweep::first_shards(Batches(job_, /*in_shards=*/true), shard.count));
}

void EarlierResult::visit(const Partition& partition, int rank,
                          const std::function<void(const Totals&, std::size_t)>& take) const {
  const Ledger done = checkpoint_.ledger(own_);
  if (has_same_grid()) {
    for (const GridBlock& block : partition.blocks(rank)) {
      const Totals totals = block_of(checkpoint_, job_, done, block);
      for (std::size_t point = block.points.first; block.points.holds(point); ++point) {
        take(totals, point);
      }
    }
    return;
  }
  const PointMover mover(own_, job_);
  const auto is_ours = [slab = partition.slab(rank)](std::size_t place) {
    return slab.holds(place);
  };
  for (const GridBlock& block : Partition(own_, 1).blocks(0)) {
    const auto places = std::span(embedding_.places).subspan(block.points.first, block.points.size);
    if (std::none_of(places.begin(), places.end(), is_ours)) continue;
    const Totals totals = block_of(checkpoint_, own_, done, block);
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (is_ours(places[i]))
        take(mover.moved(totals, block.points.first + i, places[i]), places[i]);
    }
  }
}

}  // namespace episweep
