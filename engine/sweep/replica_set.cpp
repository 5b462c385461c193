#include "engine/sweep/replica_set.hpp"

#include <algorithm>

namespace episweep {

void ReplicaSet::add(ReplicaRange range) {
  if (range.empty()) return;
  const auto first = std::partition_point(ranges_.begin(), ranges_.end(),
                                          [&](ReplicaRange r) { return r.end < range.first; });
  auto last = first;
  for (; last != ranges_.end() && last->first <= range.end; ++last) {
    range = {std::min(range.first, last->first), std::max(range.end, last->end)};
  }
  ranges_.insert(ranges_.erase(first, last), range);
}

void ReplicaSet::add(const ReplicaSet& other) {
  for (const ReplicaRange range : other.ranges_) add(range);
}

ReplicaSet ReplicaSet::without(const ReplicaSet& other) const {
  ReplicaSet rest;
  auto hole = other.ranges_.begin();
  for (ReplicaRange range : ranges_) {
    for (; hole != other.ranges_.end() && hole->first < range.end; ++hole) {
      if (hole->first > range.first) rest.ranges_.push_back({range.first, hole->first});
      range.first = std::clamp(hole->end, range.first, range.end);
      if (hole->end > range.end) break;  // it may reach into the next range too
    }
    if (!range.empty()) rest.ranges_.push_back(range);
  }
  return rest;
}

std::uint32_t ReplicaSet::size() const {
  std::uint32_t count = 0;
  for (const ReplicaRange range : ranges_) count += range.size();
  return count;
}

}  // namespace episweep
