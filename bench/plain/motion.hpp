#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "bench/plain/splitmix.hpp"

namespace plain {

/// A round of motion. State 0 is a vacancy.
class Motion {
 public:
  explicit Motion(int sites) : claims_(sites), winner_(sites), vacancies_(sites) {}

  template <class State, class Neighbours>
  void move(std::vector<State>& state, State immobile, const Neighbours& neighbours_of,
            double mobility, SplitMix& random) {
    const int sites = static_cast<int>(state.size());
    for (int site = 0; site < sites; ++site) {
      if (state[site] == State{} || state[site] == immobile) continue;
      if (random.uniform() >= mobility) continue;
      int count = 0;
      for (const int other : neighbours_of(site)) {
        vacancies_[count] = other;
        count += static_cast<int>(state[other] == State{});
      }
      if (count == 0) continue;
      const int target = vacancies_[random.below(count)];
      if (claims_[target]++ == 0) claimed_.push_back(target);
      if (random.below(claims_[target]) == 0) winner_[target] = site;
    }
    for (const int target : claimed_) {
      std::swap(state[target], state[winner_[target]]);
      claims_[target] = 0;
    }
    claimed_.clear();
  }

 private:
  std::vector<int> claims_, winner_, vacancies_, claimed_;
};

}  // namespace plain
