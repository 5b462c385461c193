#include "engine/sweep/scheduler.hpp"

#include <algorithm>
#include <cmath>

namespace episweep {
namespace {

/// Replicas of each batch in the first round.
constexpr std::uint64_t first_round = 4;

/// Near a transition a few replicas say little about the cost of the rest. So neither a round nor a
/// bundle stakes more than this many times the replicas that have been seen.
constexpr std::uint64_t boldness = 8;

/// Each round prepares every batch again, which a shorter one would not repay.
constexpr double round_seconds = 5;

/// A bundle holds at most this part of a rank's share of what is left.
constexpr double taper = 0.25;

/// The shortest bundle worth a message, as a part of the usual length.
constexpr double shortest = 0.01;

constexpr std::size_t most_units = 1 << 14;

std::uint32_t price_of(double seconds) {
  return static_cast<std::uint32_t>(std::clamp(seconds * 1e6, 1.0, 1e9));
}

}  // namespace

ReplicaSet Assignment::left(std::size_t batch, ReplicaRange among) const {
  return share_of(shard, batches.turn(batch), batches.turns(), among)
      .without(done[batches.points(batch).front()]);
}

std::uint64_t Assignment::total_left() const {
  std::uint64_t total = 0;
  for (std::size_t batch = 0; batch < batches.size(); ++batch) {
    total += left(batch, {0, replicas}).size() * batches.points(batch).size();
  }
  return total;
}

Scheduler::Scheduler(const Assignment& assignment, int ranks, int threads)
    : assignment_(assignment),
      ranks_(ranks),
      threads_(threads),
      by_batch_(assignment.batches.size()),
      visited_(by_batch_.size()) {
  for (std::size_t batch = 0; batch < by_batch_.size(); ++batch) {
    replicas_ += assignment.left(batch, {0, assignment.replicas}).size();
  }
  unassigned_ = replicas_;
}

double Scheduler::bundle_seconds(int ranks) {
  constexpr double requests_per_second = 2000;
  return std::max(0.25, ranks / requests_per_second);
}

Bundle Scheduler::next(int threads, int idle) {
  if (unassigned_ == 0) return {};
  // The last replicas go to threads that can start them now, and not into someone's queue.
  if (idle == 0 && unassigned_ <= static_cast<std::uint64_t>(threads_)) return {};

  const Allowance allowed = allowance(threads, idle);
  Bundle bundle;
  double seconds = 0;
  std::uint64_t replicas = 0;
  std::uint64_t of_this_batch = 0;
  while (unassigned_ > 0 && bundle.size() < most_units) {
    while (on_offer_.empty()) visit_next_batch();
    if (!bundle.empty() && bundle.back().batch != batch_) of_this_batch = 0;

    const double each = expected_seconds(batch_);
    const std::uint64_t trusted = boldness * (by_batch_[batch_].replicas + 1);
    const auto short_of = [](std::uint64_t limit, std::uint64_t had) {
      return limit - std::min(limit, had);
    };
    std::uint64_t count =
        std::min(short_of(allowed.most, replicas), short_of(trusted, of_this_batch));
    if (seconds + each * static_cast<double>(count) > allowed.seconds) {
      count = static_cast<std::uint64_t>(std::max(0.0, (allowed.seconds - seconds) / each));
    }
    count = std::max(count, short_of(allowed.least, replicas));
    if (count == 0) break;

    ReplicaRange& range = on_offer_.front();
    const auto taken = static_cast<std::uint32_t>(std::min<std::uint64_t>(count, range.size()));
    bundle.push_back({batch_, {range.first, range.first + taken}, price_of(each)});
    range.first += taken;
    if (range.empty()) on_offer_.pop_front();
    seconds += each * taken;
    replicas += taken;
    of_this_batch += taken;
    unassigned_ -= taken;
  }
  return bundle;
}

void Scheduler::record(const Cost& cost) {
  for (Measure* measure : {&measured_, &by_batch_[cost.batch]}) {
    measure->replicas += cost.replicas;
    measure->seconds += cost.seconds;
  }
  progress_ += cost.replicas * assignment_.batches.points(cost.batch).size();
}

Scheduler::Allowance Scheduler::allowance(int threads, int idle) const {
  const double part = static_cast<double>(threads) / threads_;
  const double share = part * static_cast<double>(unassigned_);
  const auto least = static_cast<std::uint64_t>(std::clamp<double>(idle, 1, std::ceil(share)));

  const double usual = bundle_seconds(ranks_) * threads;
  const double tapered = std::max(taper * share, shortest * usual / mean_seconds());
  const double seen = part * static_cast<double>(boldness * measured_.replicas);
  return {.seconds = std::min(usual, tapered * mean_seconds()),
          .least = least,
          .most = static_cast<std::uint64_t>(std::min(tapered, seen))};
}

double Scheduler::mean_seconds() const {
  if (measured_.replicas == 0) return 1;
  return std::max(1e-9, measured_.seconds / static_cast<double>(measured_.replicas));
}

/// The mean of all batches counts as one more measurement of this one.
double Scheduler::expected_seconds(std::size_t batch) const {
  const Measure& own = by_batch_[batch];
  return (own.seconds + mean_seconds()) / static_cast<double>(own.replicas + 1);
}

void Scheduler::visit_next_batch() {
  if (visited_ == by_batch_.size()) begin_round();
  batch_ = static_cast<std::uint32_t>(assignment_.batches.scattered(visited_++));
  const ReplicaSet left = assignment_.left(batch_, round_);
  on_offer_.assign(left.ranges().begin(), left.ranges().end());
}

void Scheduler::begin_round() {
  const std::uint64_t shards = assignment_.shard.count;
  const std::uint64_t first = round_.end;
  std::uint64_t end = first_round * shards;
  if (first > 0) {
    const double seconds_per_replica =
        mean_seconds() * static_cast<double>(by_batch_.size()) / static_cast<double>(shards);
    const auto affordable = static_cast<std::uint64_t>(
        std::min(round_seconds * threads_ / seconds_per_replica, 0x1p32));
    end = std::clamp(first + affordable, 2 * first, boldness * first);
  }
  round_ = {round_.end,
            static_cast<std::uint32_t>(std::min<std::uint64_t>(end, assignment_.replicas))};
  visited_ = 0;
}

}  // namespace episweep
