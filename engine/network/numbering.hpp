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
  void reserve(std::size_t links) { links_.reserve(links); }

  void add_link(Id a, Id b) {
    for (const Id id : {a, b}) {
      waiting_.push_back({.id = id, .hash = hash_of(id)});
      __builtin_prefetch(&slots_[home_of(waiting_.back())]);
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
    // Copies of the names sort faster than views that point all over the file.
    using Stored = std::conditional_t<std::is_integral_v<Id>, std::uint64_t, std::string>;
    std::vector<std::pair<Stored, Site>> found;
    found.reserve(size_);
    for (const Slot& slot : std::exchange(slots_, {})) {
      if (slot.site != none) found.emplace_back(slot.id, slot.site);
    }
    std::sort(found.begin(), found.end(), [](auto& a, auto& b) { return a.first < b.first; });
    std::vector<Stored> ids(size_);
    std::vector<Site> ranks(size_);
    for (Site rank = 0; rank < size_; ++rank) {
      ids[rank] = std::move(found[rank].first);
      ranks[found[rank].second] = rank;
    }
    for (Edge& link : links_) link = {ranks[link.a], ranks[link.b]};
    return {.sites = size_, .edges = std::move(links_), .ids = SiteIds(std::move(ids))};
  }

 private:
  static constexpr Site none = ~Site{0};

  struct Slot {
    Id id{};
    Site site = none;
    std::uint32_t hash = 0;
  };

  void look_up_waiting() {
    if constexpr (!std::is_integral_v<Id>) {
      // To compare a name is a second miss.
      for (const Slot& wanted : waiting_) {
        __builtin_prefetch(probe(wanted, [](const Slot&) { return true; }).id.data());
      }
    }
    for (std::size_t n = 0; n < waiting_.size(); n += 2) {
      links_.push_back({site_of(waiting_[n]), site_of(waiting_[n + 1])});
    }
    waiting_.clear();
  }

  Site site_of(const Slot& wanted) {
    Slot& slot = probe(wanted, [&](const Slot& other) { return other.id == wanted.id; });
    if (slot.site != none) return slot.site;
    slot = {wanted.id, size_++, wanted.hash};
    if (2 * std::size_t{size_} > slots_.size()) grow();
    return size_ - 1;
  }

  static std::uint32_t hash_of(Id id) {
    constexpr std::uint64_t golden_ratio = 0x9e37'79b9'7f4a'7c15;
    return static_cast<std::uint32_t>(std::uint64_t{std::hash<Id>{}(id)} * golden_ratio >> 32);
  }

  std::size_t home_of(const Slot& slot) const { return std::uint64_t{slot.hash} << bits_ >> 32; }

  /// The first slot that is free, or has the wanted hash and `matches`.
  template <class Test>
  Slot& probe(const Slot& wanted, Test matches) {
    for (std::size_t at = home_of(wanted);; at = (at + 1) & (slots_.size() - 1)) {
      Slot& slot = slots_[at];
      if (slot.site == none || (slot.hash == wanted.hash && matches(slot))) return slot;
    }
  }

  void grow() {
    const auto old = std::exchange(slots_, std::vector<Slot>(std::size_t{1} << ++bits_));
    for (const Slot& slot : old) {
      if (slot.site != none) probe(slot, [](const Slot&) { return false; }) = slot;
    }
  }

  int bits_ = 4;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << bits_);
  Site size_ = 0;
  std::vector<Slot> waiting_;
  std::vector<Edge> links_;
};

}  // namespace episweep
