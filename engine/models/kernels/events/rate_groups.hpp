#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/network/graph.hpp"

namespace episweep {

/// The agents who can act, in groups whose members all act at one rate.
///
/// Events come to slots, not to agents. A large group has a few more slots than members, and an
/// event at a spare one changes nothing. So most changes leave the rates of the slots as they are,
/// and the slots of the next events can be chosen ahead.
class RateGroups {
 public:
  struct Group {
    std::size_t stage = 0;
    double rate = 0;       ///< of each slot
    double mean_time = 0;  ///< 1 / rate
    std::uint32_t slots = 0;
    std::vector<Site> members;
  };

  struct Slot {
    const Group* group;
    std::uint32_t number;
  };

  explicit RateGroups(Site sites) : places_(sites) {}

  /// The lists keep their memory for the groups that are added next.
  void clear() { count_ = 0; }

  void add_group(std::size_t stage, double rate) {
    if (count_ == groups_.size()) groups_.emplace_back();
    Group& group = groups_[count_++];
    group.stage = stage;
    group.rate = rate;
    group.mean_time = 1 / rate;
    group.slots = 0;
    group.members.clear();
    begins_.resize(count_ + 1);
    is_stale_ = true;
  }

  std::span<const Group> all() const { return std::span(groups_).first(count_); }

  void enlist(Site site, std::size_t number) {
    Group& group = groups_[number];
    places_[site] = static_cast<std::uint32_t>(group.members.size());
    group.members.push_back(site);
    if (group.members.size() > group.slots) fit_slots(group);
  }

  void delist(Site site, std::size_t number) {
    Group& group = groups_[number];
    const Site last = group.members.back();
    group.members[places_[last] = places_[site]] = last;
    group.members.pop_back();
    if (group.members.size() + 2 * spare_slots(group) < group.slots) fit_slots(group);
  }

  void assign(std::size_t number, std::span<const Site> members) {
    Group& group = groups_[number];
    group.members.assign(members.begin(), members.end());
    for (std::uint32_t place = 0; place < members.size(); ++place) places_[members[place]] = place;
    fit_slots(group);
  }

  /// Must follow any change before the functions below. Returns whether the slots have changed.
  bool update() {
    if (!is_stale_) return false;
    for (std::size_t g = 0; g < count_; ++g) {
      begins_[g + 1] = begins_[g] + groups_[g].rate * groups_[g].slots;
    }
    is_stale_ = false;
    return true;
  }

  double total_rate() const { return begins_.back(); }

  /// Lays the rates of all slots end to end, and gives the slot that lies this far along them. The
  /// total must be above 0.
  Slot slot_at(double fraction) const {
    const double place = fraction * total_rate();
    std::size_t g = 0;
    for (std::size_t later = 1; later < count_; ++later) {
      g += static_cast<std::size_t>(begins_[later] <= place);
    }
    const Group& group = groups_[g];
    const auto number = static_cast<std::uint32_t>((place - begins_[g]) * group.mean_time);
    return {&group, std::min(number, group.slots - 1)};
  }

 private:
  /// A sixteenth, and none in a small group.
  static std::size_t spare_slots(const Group& group) { return group.members.size() / 64 * 4; }

  void fit_slots(Group& group) {
    group.slots = static_cast<std::uint32_t>(group.members.size() + spare_slots(group));
    is_stale_ = true;
  }

  std::vector<Group> groups_;
  std::size_t count_ = 0;
  std::vector<double> begins_{0};      // of each group, and then the end of the last
  std::vector<std::uint32_t> places_;  // of each agent in its group
  bool is_stale_ = false;
};

}  // namespace episweep
