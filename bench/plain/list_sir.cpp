#include "bench/plain/epidemics.hpp"

namespace plain {

double ListSir::run(double b, double c, std::uint64_t seed) {
  SplitMix random(seed);
  for (const int site : cases_) has_had_it_[site] = 0;
  cases_.assign(1, random.below(graph_.sites()));
  has_had_it_[cases_.front()] = 1;

  for (infected_ = cases_; !infected_.empty(); infected_.swap(next_)) {
    next_.clear();
    for (const int site : infected_) {
      for (const int other : graph_(site)) {
        if (has_had_it_[other] != 0 || random.uniform() >= b) continue;
        has_had_it_[other] = 1;
        cases_.push_back(other);
        next_.push_back(other);
      }
      if (random.uniform() >= c) next_.push_back(site);
    }
  }
  return static_cast<double>(cases_.size());
}

}  // namespace plain
