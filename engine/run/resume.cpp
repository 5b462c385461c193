#include "engine/run/resume.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <optional>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/run/checkpoint_writer.hpp"
#include "engine/store/earlier_result.hpp"

namespace episweep {
namespace {

/// The replicas in a file, if all that it holds belongs to this shard of the job.
Ledger checked_ledger(const EarlierResult& earlier, const Job& job, Shard shard,
                      const std::filesystem::path& file) {
  if (!earlier.obstacles().empty()) {
    throw InputError(fmt::format("{}: it holds the results of another job ({})", file.string(),
                                 fmt::join(earlier.obstacles(), "; ")));
  }
  if (const Shard own = earlier.checkpoint().progress().shard; own != shard) {
    throw InputError(fmt::format("{}: it holds {}, and this run is {}", file.string(),
                                 scope_text(own), scope_text(shard)));
  }
  Ledger done = earlier.ledger();
  if (const std::uint32_t reach = done.reach(); reach > job.replicas) {
    throw InputError(
        fmt::format("{}: it holds more replicas than the job asks for (replicas: {} -> {})",
                    file.string(), reach, job.replicas));
  }
  return done;
}

Start read_start(const Ranks& ranks, const Job& job, const Partition& partition, Shard shard,
                 const std::filesystem::path& file) {
  const EarlierResult earlier(file, job);
  Start start{checked_ledger(earlier, job, shard, file), Totals(job, partition.slab(ranks.rank())),
              earlier.checkpoint().progress()};
  earlier.checkpoint().verify(ranks.rank(), ranks.size());
  earlier.visit(partition, ranks.rank(), [&](const Totals& saved, std::size_t point) {
    start.totals.set_frontier(point, saved.frontier(point));
    start.totals.add(saved, point);
  });
  if (ranks.is_master()) start.interruptions = earlier.interruptions();
  if (!earlier.has_same_grid()) start.grown_from = earlier.own_job().points();
  start.first_shards = earlier.first_shards();
  return start;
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

Ledger done_in(const std::filesystem::path& file, const Job& job) {
  return checked_ledger(EarlierResult(file, job), job, Shard{}, file);
}

}  // namespace episweep
