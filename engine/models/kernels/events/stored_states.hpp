#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <limits>
#include <vector>

#include "engine/models/kernels/kernel.hpp"
#include "engine/random/stream.hpp"

namespace episweep {

/// The states to which a quasi-stationary run goes back when it would die: de Oliveira and Dickman,
/// "How to simulate the quasistationary state".
///
/// They are taken at set times, so that a state counts for as long as it lasts. Only those of the
/// latter half of the run so far are kept. So the start is forgotten, and the bias of a finite
/// memory falls as the run goes on, until the list is full.
class StoredStates {
 public:
  struct State {
    double time = 0;
    Census census{};
    std::vector<Site> agents{};          ///< those of one group after those of another
    std::vector<std::uint32_t> sizes{};  ///< of the groups
  };

  /// About the most states that a run of this point keeps.
  static std::size_t capacity(const Epidemic& point);

  /// Forgets the last run. The first state is due at time 0.
  void begin(const Epidemic& point);

  /// When the next state is due; never, before `begin`.
  double next_time() const { return next_time_; }

  /// Makes room for that state, for the caller to fill.
  State& add();

  const State& pick(Stream& random) const {
    return states_[random.below(static_cast<std::uint32_t>(states_.size()))];
  }

 private:
  void drop_oldest();

  std::deque<State> states_;
  std::vector<State> spare_;  // for their memory
  double next_time_ = std::numeric_limits<double>::infinity();
  double shortest_interval_ = 0;
  double growth_ = 0;  // an interval's share of the time so far, once the list is full
};

}  // namespace episweep
