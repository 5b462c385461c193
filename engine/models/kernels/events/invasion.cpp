#include "engine/models/kernels/events/invasion.hpp"

#include <algorithm>
#include <utility>

namespace episweep {
namespace {

/// The first of the ascending `values` that exceeds `x`; the last one does. Free of branches that
/// depend on x, which no processor could predict.
std::size_t first_above(std::span<const double> values, double x) {
  std::size_t first = 0;
  for (std::size_t size = values.size(); size > 1; size -= size / 2) {
    first += static_cast<std::size_t>(values[first + size / 2 - 1] <= x) * (size / 2);
  }
  return first;
}

}  // namespace

Invasion::Invasion(std::vector<double> levels, Site sites)
    : levels_(std::move(levels)),
      unreached_(static_cast<Level>(levels_.size())),
      level_of_(sites, unreached_),
      buckets_(levels_.size()),
      sizes_(levels_.size()) {}

void Invasion::set_open(std::span<const std::uint8_t> states) {
  forget();
  for (std::size_t site = 0; site < states.size(); ++site) {
    level_of_[site] = states[site] == code_of_stage(0) ? unreached_ : 0;
  }
}

void Invasion::forget() {
  for (const Site site : cases_) level_of_[site] = unreached_;
  cases_.clear();
  for (std::vector<Site>& bucket : buckets_) {  // only an interrupted run leaves any
    for (const Site site : bucket) level_of_[site] = unreached_;
    bucket.clear();
  }
}

std::span<const std::uint32_t> Invasion::run(const LinkRates& links, ReplicaKey key,
                                             std::span<const Site> first_cases,
                                             const std::function<void()>& poll) {
  forget();
  for (const Site site : first_cases) level_of_[site] = 0;
  cases_.assign(first_cases.begin(), first_cases.end());

  std::size_t explored = 0;
  for (Level level = 0; level < unreached_; ++level) {
    for (const Site site : buckets_[level]) {
      if (level_of_[site] == level) cases_.push_back(site);
    }
    buckets_[level].clear();
    while (explored < cases_.size()) {
      poll();
      const std::size_t count = std::min(cases_.size() - explored, Transmissions::most_cases);
      spread_from(std::span(cases_).subspan(explored, count), level, links, key);
      explored += count;
    }
    sizes_[level] = static_cast<std::uint32_t>(cases_.size());
  }
  return sizes_;
}

void Invasion::spread_from(std::span<const Site> cases, Level level, const LinkRates& links,
                           ReplicaKey key) {
  Level* const level_of = level_of_.data();
  transmissions_.draw(links, key, cases,
                      [=](Transmissions::Link link) { return level_of[link.to] > level; });

  const std::span<const Transmissions::Link> drawn = transmissions_.links();
  for (std::size_t n = 0; n < drawn.size(); ++n) {
    const Site site = drawn[n].to;
    const double resistance = transmissions_.resistance(n);
    if (level_of[site] <= level || resistance >= levels_[level_of[site] - 1]) continue;
    if (resistance < levels_[level]) {
      level_of[site] = level;
      cases_.push_back(site);
    } else {
      level_of[site] = static_cast<Level>(first_above(levels_, resistance));
      buckets_[level_of[site]].push_back(site);
    }
  }
}

}  // namespace episweep
