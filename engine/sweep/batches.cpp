#include "engine/sweep/batches.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <numbers>
#include <numeric>

#include "engine/sweep/shard.hpp"
#include "engine/sweep/system_size.hpp"

namespace episweep {
namespace {

constexpr std::uint32_t no_end = std::numeric_limits<std::uint32_t>::max();

/// A number for each point, which is the same for those that have done the same replicas.
std::vector<std::uint32_t> numbered(const Ledger& done) {
  std::map<ReplicaSet, std::uint32_t> known;
  std::vector<std::uint32_t> numbers(done.points());
  for (std::size_t point = 0; point < numbers.size(); ++point) {
    numbers[point] = known.try_emplace(done[point], known.size()).first->second;
  }
  return numbers;
}

/// Steps of the golden section stay evenly spread however few are taken. A step with no factor in
/// common with `count` reaches every place once.
std::size_t golden_stride(std::size_t count) {
  auto stride = static_cast<std::size_t>(static_cast<double>(count) / std::numbers::phi);
  while (std::gcd(stride, count) != 1) ++stride;
  return stride;
}

}  // namespace

Batches::Batches(const Job& job, bool in_shards) : job_(job), in_shards_(in_shards) {
  points_.reserve(job.points());
  add([](std::uint32_t) { return 0; });
  for (std::uint32_t batch = 0; batch < size(); ++batch) entries_[batch].turn = batch;
  turns_ = size();
}

void Batches::add(const Label& label) {
  form_batches(job_, in_shards_, label,
               [&](std::span<const std::uint32_t> points, std::size_t width) {
                 entries_.push_back({.first = static_cast<std::uint32_t>(points_.size()),
                                     .size = static_cast<std::uint32_t>(points.size()),
                                     .width = static_cast<std::uint32_t>(width),
                                     .turn = 0,
                                     .sites = static_cast<float>(sites_at(job_, points.front()))});
                 points_.insert(points_.end(), points.begin(), points.end());
               });
  stride_ = golden_stride(size());
}

std::vector<std::uint32_t> Batches::turns_of_points() const {
  std::vector<std::uint32_t> turns(job_.points());
  for (std::size_t batch = 0; batch < size(); ++batch) {
    for (const std::uint32_t point : points(batch)) turns[point] = entries_[batch].turn;
  }
  return turns;
}

void Batches::split_uneven(const Ledger& done, std::span<const std::uint32_t> turn_of,
                           std::size_t turns) {
  const std::vector<std::uint32_t> sets = numbered(done);
  const Label label = [&](std::uint32_t point) { return sets[point] * turns + turn_of[point]; };
  const auto is_even = [&](const Entry& entry) {
    const auto members = std::span(points_).subspan(entry.first, entry.size);
    return std::all_of(members.begin(), members.end(),
                       [&](std::uint32_t point) { return label(point) == label(members.front()); });
  };
  if (catching_up_ > 0 || !std::all_of(entries_.begin(), entries_.end(), is_even)) {
    points_.clear();
    entries_.clear();
    reach_ = done.reach();
    if (reach_ > 0) add(label);
    catching_up_ = size();
    if (reach_ < job_.replicas) add([&](std::uint32_t point) { return turn_of[point]; });
  }
  for (Entry& entry : entries_) entry.turn = turn_of[points_[entry.first]];
  turns_ = turns;
}

ReplicaRange Batches::replicas(std::size_t batch, ReplicaRange among) const {
  const auto [first, end] =
      batch < catching_up_ ? ReplicaRange{0, reach_} : ReplicaRange{reach_, no_end};
  return {std::clamp(among.first, first, end), std::clamp(among.end, first, end)};
}

std::vector<std::uint32_t> first_shards(const Batches& batches, std::uint32_t shards) {
  std::vector<std::uint32_t> firsts = batches.turns_of_points();
  for (std::uint32_t& turn : firsts) turn = first_served(shards, turn, batches.turns());
  return firsts;
}

Batch Batches::make(const Job& job, std::size_t batch) const {
  Batch result{.points = {}, .width = entries_[batch].width};
  result.points.reserve(entries_[batch].size);
  for (const std::uint32_t point : points(batch)) result.points.push_back(job.point(point));
  return result;
}

}  // namespace episweep
