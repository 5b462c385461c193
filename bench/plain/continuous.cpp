#include "bench/plain/continuous.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace plain {
namespace {

constexpr float never = std::numeric_limits<float>::infinity();

float exponential(SplitMix& random) {
  return -std::log(static_cast<float>(static_cast<int>(random.next() >> 40) + 1) * 0x1p-24F);
}

}  // namespace

HeapSir::HeapSir(const Graph& graph) : graph_(graph), time_(graph.sites(), never) {}

double HeapSir::run(double b, std::uint64_t seed) {
  SplitMix random(seed);
  for (const int site : cases_) time_[site] = never;
  cases_.clear();
  const auto mean_delay = static_cast<float>(1 / b);
  const auto schedule = [&](int site, float time) {
    time_[site] = time;
    heap_.emplace_back(time, site);
    std::push_heap(heap_.begin(), heap_.end(), [](auto x, auto y) { return x.first > y.first; });
  };

  schedule(random.below(graph_.sites()), 0);
  while (!heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end(), [](auto x, auto y) { return x.first > y.first; });
    const auto [now, site] = heap_.back();
    heap_.pop_back();
    if (now > time_[site]) continue;  // another case reached it sooner
    cases_.push_back(site);
    const float recovery = now + exponential(random);
    for (const int other : graph_(site)) {
      if (time_[other] <= now) continue;
      const float contact = now + mean_delay * exponential(random);
      if (contact < std::min(recovery, time_[other])) schedule(other, contact);
    }
  }
  return static_cast<double>(cases_.size()) / graph_.sites();
}

ListSis::ListSis(const Graph& graph) : graph_(graph), infected_(graph.sites()) {
  for (int site = 0; site < graph.sites(); ++site)
    max_degree_ = std::max(max_degree_, degree(site));
}

double ListSis::run(double b, double time, std::uint64_t seed) {
  SplitMix random(seed);
  int cases = graph_.sites();
  int links = 0;  // of the infected
  std::iota(infected_.begin(), infected_.end(), 0);
  is_infected_.assign(cases, 1);
  for (const int site : infected_) links += degree(site);

  for (double now = 0; cases > 0;) {
    const double rate = cases + b * links;
    now += exponential(random) / rate;
    if (now > time) break;
    if (random.uniform() * rate < cases) {
      int& chosen = infected_[random.below(cases)];
      is_infected_[chosen] = 0;
      links -= degree(chosen);
      chosen = infected_[--cases];
      continue;
    }
    int source = 0;
    int link = 0;
    do {
      source = infected_[random.below(cases)];
      link = random.below(max_degree_);
    } while (link >= degree(source));
    const int target = graph_(source)[link];
    if (is_infected_[target] != 0) continue;
    is_infected_[target] = 1;
    infected_[cases++] = target;
    links += degree(target);
  }
  return static_cast<double>(cases) / graph_.sites();
}

}  // namespace plain
