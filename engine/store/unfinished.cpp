#include "engine/store/unfinished.hpp"

#include <algorithm>
#include <cstring>

#include "engine/store/result_file.hpp"

namespace episweep {
namespace {

constexpr const char* subtotals_name = "state/subtotals";
constexpr const char* frontier_name = "state/frontier";
constexpr const char* spare_name = "state/spare_samples";
constexpr const char* interrupted_name = "state/interrupted_seconds";
constexpr const char* counts_name = "state/value_count";
constexpr const char* first_shard_name = "state/first_shard";

/// A subtotal's row starts with its first replica and its count.
constexpr std::size_t heading = 2;

std::size_t subtotal_width(const Job& job) {
  return heading + job.layout().cells() * ExactSum::words;
}

/// Shows that a point's sums have not been wiped, where it has no mean that would.
std::uint64_t value_count(const Totals& totals, std::size_t point) {
  std::uint64_t count = 0;
  for (const ExactSum& sum : totals.sums(point)) count += sum.count;
  return count;
}

/// The replicas of a set but its lowest `skipped`.
std::vector<std::uint32_t> replicas_after(const ReplicaSet& set, std::size_t skipped) {
  std::vector<std::uint32_t> replicas;
  for (const auto [first, end] : set.ranges()) {
    const auto passed = static_cast<std::uint32_t>(std::min<std::size_t>(skipped, end - first));
    for (std::uint32_t replica = first + passed; replica < end; ++replica) {
      replicas.push_back(replica);
    }
    skipped -= passed;
  }
  return replicas;
}

/// Gives `take` each point of a block, with the rows that `GridWriter::ragged` wrote for it.
template <class T, class Take>
void read_ragged(const h5::Handle& root, const std::string& name, std::size_t width,
                 const GridBlock& block, const Take& take) {
  const auto bounds = h5::Dataset(root, name + GridWriter::bounds_suffix)
                          .read<std::uint64_t>(h5::Box{block.start, block.extent}.times({2}));
  const h5::Dataset table(root, name);
  const h5::Shape shape = table.shape();
  if (shape.size() != 2 || shape[1] != width || bounds.back() > shape[0] ||
      !std::is_sorted(bounds.begin(), bounds.end())) {
    throw h5::Error(name + " is misshapen");
  }
  const std::size_t first = bounds.front();
  const std::size_t count = bounds.back() - first;
  const auto rows = count == 0 ? std::vector<T>() : table.read<T>({{first, 0}, {count, width}});
  for (std::size_t i = 0; i < block.points.size; ++i) {
    take(block.points.first + i,
         std::span(rows).subspan((bounds[2 * i] - first) * width,
                                 (bounds[2 * i + 1] - bounds[2 * i]) * width));
  }
}

void write_subtotals(GridWriter& writer, const Contents& contents) {
  const std::size_t width = subtotal_width(contents.job);
  writer.ragged<std::uint64_t>(
      subtotals_name, width, contents.inventory.most_subtotals,
      [&](std::size_t point, std::vector<std::uint64_t>& rows) {
        for (const auto& [first, count, sums] : contents.totals.subtotals(point)) {
          rows.insert(rows.end(), {first, count});
          rows.resize(rows.size() + width - heading);
          std::memcpy(std::span(rows).last(width - heading).data(), sums.data(),
                      std::span(sums).size_bytes());
        }
      });
}

void read_subtotals(const h5::Handle& root, const Job& job, const GridBlock& block,
                    Totals& totals) {
  const std::size_t width = subtotal_width(job);
  std::vector<ExactSum> sums(job.layout().cells());
  read_ragged<std::uint64_t>(
      root, subtotals_name, width, block,
      [&](std::size_t point, std::span<const std::uint64_t> rows) {
        for (; !rows.empty(); rows = rows.subspan(width)) {
          if (rows[0] >= job.replicas || rows[1] == 0 || rows[1] > totals.done(point).size()) {
            throw h5::Error("a subtotal makes no sense");
          }
          std::memcpy(static_cast<void*>(sums.data()), &rows[heading],
                      std::span(sums).size_bytes());
          totals.set_apart(point, static_cast<std::uint32_t>(rows[0]),
                           static_cast<std::uint32_t>(rows[1]), sums);
        }
      });
}

void write_spare_samples(GridWriter& writer, const Contents& contents) {
  const Totals& totals = contents.totals;
  writer.ragged<double>(spare_name, contents.job.layout().cells(), contents.inventory.most_spare,
                        [&](std::size_t point, std::vector<double>& rows) {
                          for (const std::uint32_t replica :
                               replicas_after(totals.done(point), totals.fair_sample(point).size)) {
                            const std::span<const double> row = totals.sample(point, replica);
                            rows.insert(rows.end(), row.begin(), row.end());
                          }
                        });
}

void read_spare_samples(const h5::Handle& root, const Job& job, const GridBlock& block,
                        Totals& totals) {
  const std::size_t cells = job.layout().cells();
  const auto reported =
      h5::Dataset(root, "replicas").read<std::uint64_t>({block.start, block.extent});
  read_ragged<double>(
      root, spare_name, cells, block, [&](std::size_t point, std::span<const double> rows) {
        const auto spare = replicas_after(totals.done(point), reported[point - block.points.first]);
        if (rows.size() != spare.size() * cells) throw h5::Error("some samples are missing");
        for (std::size_t i = 0; i < spare.size(); ++i) {
          if (spare[i] >= job.replicas) throw h5::Error("a sample is not of its job");
          std::copy_n(&rows[i * cells], cells, totals.sample(point, spare[i]).begin());
        }
      });
}

}  // namespace

void write_unfinished(GridWriter& writer, const Contents& contents) {
  const bool complete = contents.progress.complete();
  if (complete && contents.progress.shard.whole()) return;
  if (!contents.first_shards.empty()) {
    writer.plain<std::int64_t>(first_shard_name, {},
                               [&](std::size_t point, std::span<std::int64_t> out) {
                                 out[0] = contents.first_shards[point];
                               });
  }
  if (contents.inventory.most_subtotals > 0) write_subtotals(writer, contents);
  if (complete) return;

  const Totals& totals = contents.totals;
  writer.plain<std::int64_t>(
      frontier_name, {},
      [&](std::size_t point, std::span<std::int64_t> out) { out[0] = totals.frontier(point); });
  writer.plain<double>(interrupted_name, {}, [&](std::size_t point, std::span<double> out) {
    out[0] = totals.interrupted_seconds(point);
  });
  writer.plain<std::uint64_t>(counts_name, {},
                              [&](std::size_t point, std::span<std::uint64_t> out) {
                                out[0] = value_count(totals, point);
                              });
  if (contents.job.record.samples && contents.inventory.most_spare > 0) {
    write_spare_samples(writer, contents);
  }
}

void read_unfinished(const h5::Handle& root, const Job& job, const GridBlock& block,
                     Totals& totals) {
  const h5::Box box{block.start, block.extent};
  std::vector<std::uint64_t> frontiers(
      block.points.size);  // none in an unfinished file of format 1
  if (h5::has_member(root, frontier_name)) {
    frontiers = h5::Dataset(root, frontier_name).read<std::uint64_t>(box);
    const auto seconds = h5::Dataset(root, interrupted_name).read<double>(box);
    const auto counts = h5::Dataset(root, counts_name).read<std::uint64_t>(box);
    for (std::size_t i = 0; i < seconds.size(); ++i) {
      const std::size_t point = block.points.first + i;
      if (counts[i] != value_count(totals, point)) throw h5::Error("some of its sums are missing");
      totals.note_interruption(point, seconds[i]);
    }
  } else if (h5::integer(root, "complete") == 1) {
    const std::int64_t whole_job = h5::integer(h5::open_group(root, state_group), "whole_job");
    frontiers.assign(frontiers.size(), static_cast<std::uint64_t>(whole_job) / job.points());
  }
  for (std::size_t i = 0; i < frontiers.size(); ++i) {
    const std::uint64_t frontier = std::min<std::uint64_t>(frontiers[i], job.replicas);
    totals.set_frontier(block.points.first + i, static_cast<std::uint32_t>(frontier));
  }
  if (h5::has_member(root, subtotals_name)) read_subtotals(root, job, block, totals);
  if (h5::has_member(root, spare_name)) read_spare_samples(root, job, block, totals);
}

std::vector<double> read_interruptions(const h5::Handle& root) {
  if (!h5::has_member(root, interrupted_name)) return {};
  return h5::Dataset(root, interrupted_name).read<double>();
}

std::vector<std::uint64_t> read_first_shards(const h5::Handle& root) {
  if (!h5::has_member(root, first_shard_name)) return {};
  return h5::Dataset(root, first_shard_name).read<std::uint64_t>();
}

}  // namespace episweep
