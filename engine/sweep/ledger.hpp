#pragma once

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "engine/sweep/replica_set.hpp"

namespace episweep {

/// Which replicas are done at each of some points. A million points usually have only a few
/// different sets between them, which they share.
class Ledger {
 public:
  using Entry = std::shared_ptr<const ReplicaSet>;

  /// Nothing is done yet.
  explicit Ledger(std::size_t points) : entries_(points, std::make_shared<const ReplicaSet>()) {}
  explicit Ledger(std::vector<Entry> entries) : entries_(std::move(entries)) {}

  std::size_t points() const { return entries_.size(); }
  const ReplicaSet& operator[](std::size_t point) const { return *entries_[point]; }
  const std::vector<Entry>& entries() const { return entries_; }

  /// Throws std::logic_error if one of the replicas is done already.
  void add(std::size_t point, const ReplicaSet& replicas);

  void clear(std::size_t point) { entries_[point] = std::make_shared<const ReplicaSet>(); }

  /// The replicas done, summed over the points.
  std::uint64_t total() const;

  /// One more than the highest replica that is done anywhere.
  std::uint32_t reach() const;

  /// At each point, the replicas of this ledger or the other, and those of this one alone.
  Ledger with(const Ledger& other) const;
  Ledger without(const Ledger& other) const;

  /// The entries of `count` points from `first`.
  Ledger part(std::size_t first, std::size_t count) const;

 private:
  std::vector<Entry> entries_;

  /// The last addition. The points of a batch all ask for the same one.
  struct {
    Entry before, after;
    ReplicaSet added;
  } last_;
};

}  // namespace episweep
