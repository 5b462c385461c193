#include "engine/run/resume.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <optional>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/run/checkpoint_writer.hpp"
#include "engine/store/checkpoint.hpp"

namespace episweep {
namespace {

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
                                 scope_text(progress.shard), scope_text(shard)));
  }
  checkpoint.verify(ranks.rank(), ranks.size());

  Ledger done = checkpoint.ledger(job);
  if (const std::uint32_t reach = done.reach(); reach > job.replicas) {
    throw InputError(
        fmt::format("{}: it holds more replicas than the job asks for (replicas: {} -> {})",
                    file.string(), reach, job.replicas));
  }
  const Slab slab = partition.slab(ranks.rank());
  Totals totals(job, slab, done.part(slab.first, slab.size));
  for (const GridBlock& block : partition.blocks(ranks.rank())) checkpoint.fill(job, block, totals);
  return {std::move(done), std::move(totals), progress,
          ranks.is_master() ? checkpoint.interruptions(job) : std::vector<double>()};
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
    throw with_ways_out(refusal);
  }
  return std::move(*start);
}

}  // namespace episweep
