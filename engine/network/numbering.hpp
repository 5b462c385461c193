#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "engine/network/graph.hpp"

namespace episweep {

/// Gives the sites 0, 1, ... to the ids of an edge list, which are numbers or names.
///
/// The table is flat, with linear probing, so that a look-up costs one miss of the cache.
template <class Id>
class Numbering {
 public:
  /// The id's provisional site: ids are counted in the order in which they first come.
  Site add(Id id) {
    Slot& slot = find(id);
    if (slot.site != none) return slot.site;
    slot = {id, size_++};
    if (2 * std::size_t{size_} > slots_.size()) grow();
    return size_ - 1;
  }

  Site size() const { return size_; }

  /// Replaces the provisional sites with those that follow the order of the ids.
  void sort_by_id(std::span<Edge> edges) && {
    std::erase_if(slots_, [](const Slot& slot) { return slot.site == none; });
    std::sort(slots_.begin(), slots_.end(), [](auto& a, auto& b) { return a.id < b.id; });
    std::vector<Site> ranks(size_);
    for (Site rank = 0; rank < size_; ++rank) ranks[slots_[rank].site] = rank;
    for (Edge& edge : edges) edge = {ranks[edge.a], ranks[edge.b]};
  }

 private:
  static constexpr Site none = ~Site{0};

  struct Slot {
    Id id{};
    Site site = none;
  };

  Slot& find(Id id) {
    constexpr std::uint64_t golden_ratio = 0x9e37'79b9'7f4a'7c15;
    std::size_t at = std::uint64_t{std::hash<Id>{}(id)} * golden_ratio >> (64 - bits_);
    while (slots_[at].site != none && slots_[at].id != id) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  void grow() {
    const auto old = std::exchange(slots_, std::vector<Slot>(std::size_t{1} << ++bits_));
    for (const Slot& slot : old) {
      if (slot.site != none) find(slot.id) = slot;
    }
  }

  int bits_ = 4;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << bits_);
  Site size_ = 0;
};

}  // namespace episweep
