#include "engine/sweep/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "engine/sweep/stages.hpp"

namespace episweep {
namespace {

/// Near a transition a few replicas say little about the cost of the rest. So a bundle stakes no
/// more than this many times the replicas that have been seen.
constexpr std::uint64_t boldness = 8;

/// The systems of one tier differ in size by less than 2 to this power.
constexpr int tier_octaves = 4;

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
  return share_of(shard, batches.turn(batch), batches.turns(), batches.replicas(batch, among))
      .without(done[batches.points(batch).front()]);
}

std::uint64_t Assignment::total_left() const {
  std::uint64_t total = 0;
  for (std::size_t batch = 0; batch < batches.size(); ++batch) {
    total += left(batch, {0, replicas}).size() * batches.points(batch).size();
  }
  return total;
}

std::optional<Ledger> Assignment::shares(Slab slab) const {
  if (shard.whole() && !skipped) return std::nullopt;
  std::vector<Ledger::Entry> entries(slab.size);
  std::map<ReplicaSet, Ledger::Entry> distinct;
  for (std::size_t batch = 0; batch < batches.size(); ++batch) {
    const ReplicaSet share = share_of(shard, batches.turn(batch), batches.turns(), {0, replicas});
    Ledger::Entry& entry = distinct[share];
    if (!entry) entry = std::make_shared<const ReplicaSet>(share);
    for (const std::uint32_t point : batches.points(batch)) {
      if (slab.holds(point)) entries[point - slab.first] = entry;
    }
  }
  Ledger dealt(std::move(entries));
  return skipped ? dealt.without(skipped->part(slab.first, slab.size)) : dealt;
}

Scheduler::Scheduler(const Assignment& assignment, int ranks, int threads)
    : assignment_(assignment),
      ranks_(ranks),
      threads_(threads),
      by_batch_(assignment.batches.size()),
      tier_of_(by_batch_.size()) {
  form_tiers();
  for (const Tier& tier : tiers_) replicas_ += tier.rounds.left();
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
    Tier& tier = next_tier();
    const auto [batch, range] =
        tier.rounds.offer(assignment_, round_seconds * threads_ / mean_seconds(tier));
    if (!bundle.empty() && bundle.back().batch != batch) of_this_batch = 0;

    const double each = expected_seconds(batch);
    const std::uint64_t trusted = first_stage + boldness * by_batch_[batch].replicas;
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

    const auto taken = static_cast<std::uint32_t>(std::min<std::uint64_t>(count, range.size()));
    bundle.push_back({batch, {range.first, range.first + taken}, price_of(each)});
    tier.rounds.take(taken);
    seconds += each * taken;
    replicas += taken;
    of_this_batch += taken;
    unassigned_ -= taken;
  }
  return bundle;
}

void Scheduler::record(const Cost& cost) {
  for (Measure* measure :
       {&measured_, &tiers_[tier_of_[cost.batch]].measured, &by_batch_[cost.batch]}) {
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

/// Until a tier has been measured, the cost is taken to grow with the system. An interrupted
/// replica counts as a measurement.
double Scheduler::mean_seconds(const Tier& tier) const {
  const std::uint64_t replicas = tier.measured.replicas + (tier.interrupted_seconds > 0 ? 1 : 0);
  const double seconds = tier.measured.seconds + tier.interrupted_seconds;
  const double mean = replicas > 0 ? seconds / static_cast<double>(replicas)
                                   : mean_seconds() * tier.sites / tiers_.front().sites;
  return std::max(mean, 1e-9);
}

/// The mean of its tier counts as one more measurement of a batch.
double Scheduler::expected_seconds(std::size_t batch) const {
  const Measure& own = by_batch_[batch];
  return (own.seconds + mean_seconds(tiers_[tier_of_[batch]])) /
         static_cast<double>(own.replicas + 1);
}

void Scheduler::form_tiers() {
  const Batches& batches = assignment_.batches;
  double smallest = batches.sites(0);
  for (std::size_t batch = 0; batch < batches.size(); ++batch) {
    smallest = std::min(smallest, batches.sites(batch));
  }

  std::map<std::pair<int, int>, std::vector<std::uint32_t>> members;
  const auto interrupted = [&](std::size_t batch) {
    const std::span<const double> seconds = assignment_.interruptions;
    return seconds.empty() ? 0 : seconds[batches.points(batch).front()];
  };
  for (std::size_t place = 0; place < batches.size(); ++place) {
    const auto batch = static_cast<std::uint32_t>(batches.scattered(place));
    const int by_time =
        interrupted(batch) > 0 ? std::ilogb(interrupted(batch)) : std::numeric_limits<int>::min();
    members[{by_time, std::ilogb(batches.sites(batch) / smallest) / tier_octaves}].push_back(batch);
  }

  for (const auto& [rank, alike] : members) {
    Tier tier{.sites = batches.sites(alike.front())};
    for (const std::uint32_t batch : alike) {
      tier.rounds.add(assignment_, batch);
      tier.sites = std::min(tier.sites, batches.sites(batch));
      tier.interrupted_seconds = std::max(tier.interrupted_seconds, interrupted(batch));
      tier_of_[batch] = static_cast<std::uint16_t>(tiers_.size());
    }
    tiers_.push_back(std::move(tier));
  }
}

/// Every batch gets the same time. But while cheaper work is left, a tier waits until the run has
/// done as much work as it would tie up by taking all threads at once.
Scheduler::Tier& Scheduler::next_tier() {
  const auto time_per_batch = [&](const Tier& tier) {
    return static_cast<double>(tier.rounds.taken()) * mean_seconds(tier) /
           static_cast<double>(tier.rounds.batches());
  };
  const auto cheapest = std::find_if(tiers_.begin(), tiers_.end(),
                                     [](const Tier& tier) { return tier.rounds.left() > 0; });
  auto chosen = cheapest;
  for (auto tier = cheapest + 1; tier != tiers_.end(); ++tier) {
    const auto at_once =
        static_cast<double>(std::min<std::uint64_t>(tier->rounds.left(), threads_));
    if (at_once == 0 || at_once * mean_seconds(*tier) > measured_.seconds) continue;
    if (time_per_batch(*tier) < time_per_batch(*chosen)) chosen = tier;
  }
  return *chosen;
}

}  // namespace episweep
