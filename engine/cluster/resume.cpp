#include "engine/cluster/resume.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/store/checkpoint.hpp"

namespace episweep {
namespace {

constexpr std::string_view ways_out =
    "choose another output with -o, or replace it with --overwrite";

std::string scope_of(Shard shard) {
  return shard.whole() ? "the whole job" : "shard " + to_string(shard);
}

/// One more than the highest replica that is done anywhere.
std::uint32_t reach_of(const Ledger& done) {
  std::uint32_t reach = 0;
  for (std::size_t point = 0; point < done.points(); ++point) {
    if (!done[point].empty()) reach = std::max(reach, done[point].ranges().back().end);
  }
  return reach;
}

Start read_start(const Ranks& ranks, const Job& job, const Partition& partition, Shard shard,
                 const std::filesystem::path& file) {
  const Checkpoint checkpoint(file);
  if (const std::vector<std::string> changes = checkpoint.differences(job); !changes.empty()) {
    throw InputError(fmt::format("{}: it holds the results of another job ({})", file.string(),
                                 fmt::join(changes, "; ")));
  }
  const Progress progress = checkpoint.progress();
  if (progress.shard != shard) {
    throw InputError(fmt::format("{}: it holds {}, and this run is {}", file.string(),
                                 scope_of(progress.shard), scope_of(shard)));
  }
  checkpoint.verify(ranks.rank(), ranks.size());

  Ledger done = checkpoint.ledger(job);
  if (const std::uint32_t reach = reach_of(done); reach > job.replicas) {
    throw InputError(
        fmt::format("{}: it holds more replicas than the job asks for (replicas: {} -> {})",
                    file.string(), reach, job.replicas));
  }
  const Slab slab = partition.slab(ranks.rank());
  Totals totals(job, slab, done.part(slab.first, slab.size));
  for (const GridBlock& block : partition.blocks(ranks.rank())) checkpoint.fill(job, block, totals);
  return {std::move(done), std::move(totals), progress};
}

}  // namespace

Start start_afresh(const Ranks& ranks, const Job& job, const Partition& partition, Shard shard) {
  std::optional<Start> start;
  ranks.together([&] {
    start = {Ledger(job.points()), Totals(job, partition.slab(ranks.rank())), {.shard = shard}};
  });
  return std::move(*start);
}

Start resume(const Ranks& ranks, const Job& job, const Partition& partition, Shard shard,
             const std::filesystem::path& file) {
  std::optional<Start> start;
  try {
    ranks.together([&] { start = read_start(ranks, job, partition, shard, file); });
  } catch (const InputError& refusal) {
    throw InputError(fmt::format("{}; {}", refusal.what(), ways_out));
  }
  return std::move(*start);
}

}  // namespace episweep
