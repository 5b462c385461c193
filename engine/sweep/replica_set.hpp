#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

namespace episweep {

/// The replicas first, first + 1, ..., end - 1.
struct ReplicaRange {
  std::uint32_t first = 0;
  std::uint32_t end = 0;

  std::uint32_t size() const { return end - first; }
  bool empty() const { return first == end; }
  auto operator<=>(const ReplicaRange&) const = default;
};

/// A set of replicas, kept as ascending ranges that do not touch. Equal sets have equal ranges.
class ReplicaSet {
 public:
  ReplicaSet() = default;
  explicit ReplicaSet(ReplicaRange range) { add(range); }

  void add(ReplicaRange range);
  void add(const ReplicaSet& other);

  ReplicaSet without(const ReplicaSet& other) const;
  bool contains(const ReplicaSet& other) const { return other.without(*this).empty(); }
  bool overlaps(const ReplicaSet& other) const { return without(other) != *this; }

  std::uint32_t size() const;
  bool empty() const { return ranges_.empty(); }
  std::span<const ReplicaRange> ranges() const { return ranges_; }

  auto operator<=>(const ReplicaSet&) const = default;

 private:
  std::vector<ReplicaRange> ranges_;
};

}  // namespace episweep
