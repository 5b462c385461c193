#include "engine/sweep/stages.hpp"

#include <algorithm>

namespace episweep {
namespace {

std::uint32_t count_below(const ReplicaSet& set, std::uint32_t end) {
  std::uint32_t count = 0;
  for (const ReplicaRange range : set.ranges()) {
    count += std::min(range.end, end) - std::min(range.first, end);
  }
  return count;
}

}  // namespace

void add_subtotal(std::vector<Subtotal>& subtotals, std::uint32_t frontier, std::uint32_t first,
                  std::uint32_t count, std::span<const ExactSum> sums) {
  const auto same = std::find_if(subtotals.begin(), subtotals.end(), [&](const Subtotal& other) {
    return stage_of(other.first) == stage_of(first) &&
           (other.first < frontier) == (first < frontier);
  });
  if (same == subtotals.end()) {
    const auto next = std::find_if(subtotals.begin(), subtotals.end(),
                                   [&](const Subtotal& other) { return other.first > first; });
    subtotals.insert(next, {first, count, {sums.begin(), sums.end()}});
    return;
  }
  same->first = std::min(same->first, first);
  same->count += count;
  for (std::size_t cell = 0; cell < sums.size(); ++cell) same->sums[cell].add(sums[cell]);
}

FairSample fair_sample(const ReplicaSet& done, std::span<const Subtotal> subtotals,
                       std::uint32_t frontier, std::uint32_t replicas) {
  for (std::uint32_t end = frontier; end > 0; end = stage_of(end - 1).first) {
    const std::uint32_t size = count_below(done, end);
    // A shard has only a few replicas of the first stages.
    if (size < first_stage && end < replicas && stage_of(end).first == end) break;
    std::uint32_t set_apart = 0;
    for (const Subtotal& subtotal : subtotals) {
      if (subtotal.first >= end) set_apart += subtotal.count;
    }
    if (size + set_apart == done.size()) return {end, size};
  }
  return {};
}

}  // namespace episweep
