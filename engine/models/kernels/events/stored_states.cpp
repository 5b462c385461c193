#include "engine/models/kernels/events/stored_states.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace episweep {

std::size_t StoredStates::capacity(const Epidemic& point) {
  constexpr std::size_t sites_in_all = std::size_t{1} << 24;
  return std::clamp<std::size_t>(sites_in_all / point.network.sites, 64, 4096);
}

void StoredStates::begin(const Epidemic& point) {
  while (!states_.empty()) drop_oldest();
  next_time_ = 0;
  // States that are closer than this would be much alike.
  shortest_interval_ =
      1 / std::max(point.table.fastest_spontaneous(), point.table.fastest_contact());
  growth_ = std::numbers::ln2 / static_cast<double>(capacity(point));
}

StoredStates::State& StoredStates::add() {
  while (!states_.empty() && states_.front().time < next_time_ / 2) drop_oldest();
  if (spare_.empty()) spare_.emplace_back();
  State& state = states_.emplace_back(std::move(spare_.back()));
  spare_.pop_back();
  state.time = next_time_;
  state.agents.clear();
  state.sizes.clear();
  next_time_ += std::max(shortest_interval_, growth_ * next_time_);
  return state;
}

void StoredStates::drop_oldest() {
  spare_.push_back(std::move(states_.front()));
  states_.pop_front();
}

}  // namespace episweep
