#include "engine/store/integrity.hpp"

#include <optional>

#include "engine/store/read_errors.hpp"

namespace episweep {
namespace {

std::optional<Job> job_if_known(const Checkpoint& checkpoint, const Registry& registry) {
  try {
    Job job = checkpoint.job(registry);
    if (checkpoint.differences(job).empty()) return job;
    return std::nullopt;
  } catch (const UnreadableFile&) {
    throw;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

void check_intact(const Checkpoint& checkpoint, const Job& job) {
  checkpoint.verify(0, 1);
  const Ledger done = checkpoint.ledger(job);
  for (const GridBlock& block : Partition(job, 1).blocks(0)) {
    Totals totals(job, block.points, done.part(block.points.first, block.points.size));
    checkpoint.fill(job, block, totals);
  }
}

void check_intact(const Checkpoint& checkpoint, const Registry& registry) {
  if (const std::optional<Job> job = job_if_known(checkpoint, registry)) {
    check_intact(checkpoint, *job);
  } else {
    checkpoint.verify(0, 1);
  }
}

}  // namespace episweep
