#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "engine/sweep/replica_set.hpp"
#include "engine/sweep/totals.hpp"

namespace episweep {

/// What the layout of a result file depends on, besides its job. The ranks that write a file must
/// all lay it out alike, so they first add up their inventories.
struct Inventory {
  std::uint64_t done = 0;     ///< replicas, summed over the points
  std::set<ReplicaSet> sets;  ///< each different set of replicas that some point has done

  /// For each field that has a snapshot, the names of its dimensions.
  std::map<std::size_t, std::vector<std::string>> fields;

  /// The greatest length that each of those dimensions has anywhere, and at least 1.
  std::map<std::string, std::size_t> lengths;

  /// The most that one rank has of subtotals, and of replicas that are in no fair sample.
  std::uint64_t most_subtotals = 0;
  std::uint64_t most_spare = 0;

  void add(const Inventory& other);
};

Inventory inventory_of(const Totals& totals);

}  // namespace episweep
