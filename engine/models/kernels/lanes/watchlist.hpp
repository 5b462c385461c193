#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/network/graph.hpp"

namespace episweep {

/// A list of sites for each place 0, 1, ... The last site of a list is repeated to fill a whole
/// group, so that most lists are equally long and a loop over one is well predicted.
class Watchlist {
 public:
  using Group = std::array<Site, 4>;

  void clear() {
    ends_.assign(1, 0);
    groups_.clear();
  }

  bool is_kept() const { return ends_.size() > 1; }

  /// To the list of the next place.
  void add_if(bool wanted, Site site) {
    open_[filled_] = site;
    filled_ += static_cast<std::size_t>(wanted);
    if (filled_ == open_.size()) close_group();
  }

  void end_list() {
    if (filled_ > 0) close_group();
    ends_.push_back(static_cast<std::uint32_t>(groups_.size()));
  }

  std::span<const Group> from(Site place) const {
    return {groups_.data() + ends_[place], groups_.data() + ends_[place + 1]};
  }

 private:
  void close_group() {
    for (std::size_t n = 1; n < open_.size(); ++n) open_[n] = n < filled_ ? open_[n] : open_[n - 1];
    groups_.push_back(open_);
    filled_ = 0;
  }

  std::vector<std::uint32_t> ends_;
  std::vector<Group> groups_;
  Group open_{};
  std::size_t filled_ = 0;
};

}  // namespace episweep
