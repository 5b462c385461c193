#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/network/edge_table.hpp"

namespace episweep {

/// Gives the sites 0, 1, ... to the ids of an edge list, which are numbers or names.
///
/// The table is flat, with linear probing, so that a look-up costs one miss of the cache. Ids
/// wait in a short queue while their slots are fetched, so that these misses overlap.
template <class Id>
class Numbering {
 public:
  void add_link(Id a, Id b) {
    for (const Id id : {a, b}) {
      __builtin_prefetch(&slots_[home_of(id)]);
      waiting_.push_back(id);
    }
    if (waiting_.size() == 64) look_up_waiting();
  }

  /// The links so far, between provisional sites: ids are counted in the order in which they came.
  std::span<const Edge> links() {
    look_up_waiting();
    return links_;
  }

  /// Each id once, in no order.
  std::vector<Id> ids() {
    look_up_waiting();
    std::vector<Id> found;
    for (const Slot& slot : slots_) {
      if (slot.site != none) found.push_back(slot.id);
    }
    return found;
  }

  /// The links, with the sites numbered in the order of their ids.
  EdgeTable finish() && {
    look_up_waiting();
    std::erase_if(slots_, [](const Slot& slot) { return slot.site == none; });
    std::sort(slots_.begin(), slots_.end(), [](auto& a, auto& b) { return a.id < b.id; });
    std::vector<Site> ranks(size_);
    for (Site rank = 0; rank < size_; ++rank) ranks[slots_[rank].site] = rank;
    for (Edge& link : links_) link = {ranks[link.a], ranks[link.b]};
    std::vector<std::conditional_t<std::is_integral_v<Id>, std::uint64_t, std::string>> ids;
    ids.reserve(size_);
    for (const Slot& slot : slots_) ids.emplace_back(slot.id);
    return {.sites = size_, .edges = std::move(links_), .ids = SiteIds(std::move(ids))};
  }

 private:
  static constexpr Site none = ~Site{0};

  struct Slot {
    Id id{};
    Site site = none;
  };

  void look_up_waiting() {
    for (std::size_t n = 0; n < waiting_.size(); n += 2) {
      links_.push_back({site_of(waiting_[n]), site_of(waiting_[n + 1])});
    }
    waiting_.clear();
  }

  Site site_of(Id id) {
    Slot& slot = find(id);
    if (slot.site != none) return slot.site;
    slot = {id, size_++};
    if (2 * std::size_t{size_} > slots_.size()) grow();
    return size_ - 1;
  }

  std::size_t home_of(Id id) const {
    constexpr std::uint64_t golden_ratio = 0x9e37'79b9'7f4a'7c15;
    return std::uint64_t{std::hash<Id>{}(id)} * golden_ratio >> (64 - bits_);
  }

  Slot& find(Id id) {
    std::size_t at = home_of(id);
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
  std::vector<Id> waiting_;
  std::vector<Edge> links_;
};

}  // namespace episweep
