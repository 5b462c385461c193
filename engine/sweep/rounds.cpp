#include "engine/sweep/rounds.hpp"

#include <algorithm>

#include "engine/sweep/scheduler.hpp"
#include "engine/sweep/stages.hpp"

namespace episweep {
namespace {

/// A shard's replicas of each batch in the first round, at the least.
constexpr std::uint32_t first_round = 4;

/// Near a transition a few replicas say little about the cost of the rest, so a round multiplies
/// their number by no more than this.
constexpr double most_growth = 8;

}  // namespace

void Rounds::add(const Assignment& assignment, std::uint32_t batch) {
  batches_.push_back(batch);
  replicas_ += assignment.left(batch, {0, assignment.replicas}).size();
}

Rounds::Offer Rounds::offer(const Assignment& assignment, double affordable) {
  while (on_offer_.empty()) {
    if (unvisited_ == 0) begin_round(assignment, affordable);
    visit_next_batch(assignment);
  }
  const auto [first, end] = on_offer_.front();
  return {batch_, {first, std::min(end, stage_of(first).end)}};
}

void Rounds::take(std::uint32_t count) {
  on_offer_.front().first += count;
  if (on_offer_.front().empty()) on_offer_.pop_front();
  taken_ += count;
}

void Rounds::begin_round(const Assignment& assignment, double affordable) {
  const std::uint32_t shards = assignment.shard.count;
  std::uint32_t end = stage_of(first_round * shards - 1).end;
  if (const double first = round_.end; first > 0) {
    const double more = affordable * shards / static_cast<double>(batches_.size());
    const double wanted = std::clamp(first + more, 2 * first, most_growth * first);
    end = wanted < assignment.replicas ? stage_of(static_cast<std::uint32_t>(wanted)).first
                                       : assignment.replicas;
  }
  round_ = {round_.end, std::min(end, assignment.replicas)};
  unvisited_ = batches_.size();
}

void Rounds::visit_next_batch(const Assignment& assignment) {
  batch_ = batches_[batches_.size() - unvisited_--];
  const ReplicaSet left = assignment.left(batch_, round_);
  on_offer_.assign(left.ranges().begin(), left.ranges().end());
}

}  // namespace episweep
