#include "engine/sweep/batch_runner.hpp"

#include <utility>

#include "engine/base/huge_pages.hpp"

namespace episweep {

BatchRunner::BatchRunner(const Job& job, const Batches& batches, std::uint32_t batch,
                         const std::atomic<bool>& stop)
    : job_(job),
      batch_(batch),
      points_(batches.points(batch)),
      seed_(job.stream_seed(points_.front())),
      layout_(job.layout()),
      columns_(columns_of(job)),
      recorder_(layout_, job.record, points_.size(), stop),
      simulation_(job.model->prepare(batches.make(job, batch))) {}

bool BatchRunner::run(ReplicaRange replicas) {
  if (tally_.points.empty()) {
    tally_.points.assign(points_.begin(), points_.end());
    reserve_on_huge_pages(tally_.sums, points_.size() * layout_.cells());
    tally_.sums.resize(points_.size() * layout_.cells());
  }
  std::uint32_t replica = replicas.first;
  try {
    for (; replica < replicas.end; ++replica) {
      recorder_.check_interrupt();
      recorder_.begin(replica);
      simulation_->run({seed_, replica}, recorder_);
      add_to_tally(replica);
    }
  } catch (const Interrupted& interrupted) {
    steps_done_ = interrupted.steps_done();
    tally_.replicas.add({replicas.first, replica});
    return false;
  }
  tally_.replicas.add(replicas);
  return true;
}

ReplicaTime BatchRunner::cut_short_after(double seconds) const {
  const std::optional<Timeline> timeline = job_.model->timeline(job_.point(points_.front()));
  const double steps = timeline ? timeline->steps : 0;
  return {.point = points_.front(),
          .seconds = seconds,
          .share_done = steps_done_ < steps ? steps_done_ / steps : 0};
}

Tally BatchRunner::take_tally() {
  return std::exchange(tally_, {});
}

void BatchRunner::add_to_tally(std::uint32_t replica) {
  for (std::size_t place = 0; place < points_.size(); ++place) {
    const std::span<const double> row = recorder_.row(place);
    add_row(columns_, row, std::span(tally_.sums).subspan(place * row.size(), row.size()));
    if (job_.record.samples) tally_.samples.insert(tally_.samples.end(), row.begin(), row.end());
  }
  if (job_.record.samples) tally_.sampled.push_back(replica);
  if (replica == 0) tally_.frames = recorder_.take_frames();
}

}  // namespace episweep
