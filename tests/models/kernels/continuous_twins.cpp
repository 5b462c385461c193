#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "engine/base/portable_math.hpp"
#include "engine/models/kernels/hop.hpp"
#include "engine/models/kernels/lanes/clocks.hpp"
#include "tests/models/kernels/twin.hpp"

namespace episweep::test {
namespace {

struct ClocksTwin {
  const Epidemic& rules;
  ReplicaKey key;
  const Graph& graph;
  States states;
  Stream directions{key, Purpose::direction};

  ClockRates clocks = clock_rates(rules);
  bool by_link = rules.contact == Contact::per_edge && !rules.network.lattice &&
                 rules.network.kind != NetworkKind::complete;
  double hop_rate = rules.moves() ? rules.hop_rate : 0;
  double link_rate =
      clocks.link * (rules.contact == Contact::per_edge && !by_link ? graph.max_degree() : 1);

  // The clocks of hops, sites and links lie end to end.
  double first_site = graph.sites() * hop_rate;
  double first_link = first_site + graph.sites() * clocks.site;
  double total = first_link + (by_link ? graph.offsets().back() : graph.sites()) * link_rate;

  void change(Site site, std::optional<Site> partner, std::uint32_t trial) {
    if (!can_change(rules, states[site]) || (partner && !can_change(rules, states[*partner])))
      return;
    std::optional<std::size_t> by;
    if (partner) by = stage_of(rules, states[*partner]);
    const auto to = outcome(rules.table, stage_of(rules, states[site]), by,
                            (partner ? 1U << 31 : 0) | trial >> 1,
                            [&](double sum) { return clocks.chance(partner.has_value(), sum); });
    if (to) states[site] = code_of_stage(*to);
  }

  void tick(double place, std::uint32_t trial) {
    if (place < first_site) {
      const auto site = static_cast<Site>(place * (1 / hop_rate));
      if (states[site] == empty_site) return;
      if (const auto to = random_vacancy(graph, site, states, directions)) {
        std::swap(states[site], states[*to]);
      }
    } else if (place < first_link) {
      change(static_cast<Site>((place - first_site) * (1 / clocks.site)), {}, trial);
    } else {
      double clock = 0;
      const double rest = std::modf((place - first_link) * (1 / link_rate), &clock);
      auto site = static_cast<Site>(clock);
      std::uint32_t n = 0;
      if (by_link) {
        n = site;
        for (site = 0; n >= graph.degree(site); ++site) n -= graph.degree(site);
      } else {
        n = scale_to(2 * static_cast<std::uint32_t>(rest * 0x1p31), graph.degree(site));
      }
      if (graph.degree(site) > 0) change(site, graph.neighbour(site, n), trial);
    }
  }

  void make_step(std::uint32_t step) {
    double elapsed = 0;
    for (std::uint32_t i = 0;; ++i) {
      const Block block = draw_block(key, {Purpose::update, step, i});
      elapsed += -portable::log((block[0] + 0.5) * 0x1p-32);
      if (elapsed >= total * rules.step_length) return;
      const std::uint64_t bits = std::uint64_t{block[1]} << 20 | block[2] >> 12;
      tick(static_cast<double>(bits) * 0x1p-52 * total, block[3]);
    }
  }
};

double exponential(std::uint32_t high, std::uint32_t low) {
  return -portable::log((static_cast<double>(std::uint64_t{high} << 20 | low >> 12) + 0.5) *
                        0x1p-52);
}

double link_factor(const Epidemic& rules, const Graph& graph, Site site, std::uint32_t n) {
  const Site target = graph.reversed().neighbour(site, n);
  double weight_in = 0;
  for (std::uint32_t i = 0; i < graph.degree(target); ++i) weight_in += graph.weight(target, i);
  return graph.reversed().weight(site, n) / (rules.contact == Contact::fraction ? weight_in : 1);
}

/// The times at which an agent enters stage 1, 2, ...
using Course = std::vector<double>;

/// Dijkstra's algorithm, one site at a time.
std::map<Site, Course> find_courses(const Epidemic& rules, ReplicaKey key, const Graph& graph,
                                    const States& first) {
  const Cycle cycle = rules.table.cycle().value();
  const double b = cycle.leave[0];
  const double c = cycle.leave[cycle.infectious];
  std::set<std::pair<double, Site>> arrivals;
  for (Site site = 0; site < first.size(); ++site) {
    if (first[site] == infectious_code(rules)) arrivals.emplace(0, site);
  }

  std::map<Site, Course> courses;
  while (!arrivals.empty()) {
    const auto [time, site] = arrivals.extract(arrivals.begin()).value();
    if (courses.contains(site)) continue;
    const Block own = draw_block(key, {Purpose::contact, 0, site});
    Course& course = courses[site] = {time};
    if (cycle.infectious == 2) {
      course.push_back(time > 0 ? time + exponential(own[2], own[3]) / cycle.leave[1] : 0);
    }
    const double onset = course.back();
    const double period = exponential(own[0], own[1]);
    course.push_back(onset + period / c);

    for (std::uint32_t n = 0; n < graph.reversed().degree(site) && b > 0; ++n) {
      const Site other = graph.reversed().neighbour(site, n);
      const Block link = draw_block(key, {Purpose::contact, n + 1, site});
      const double delay = exponential(link[0], link[1]) / link_factor(rules, graph, site, n);
      if (first[other] != susceptible || courses.contains(other)) continue;
      if (delay / period < b / c) arrivals.emplace(onset + delay / b, other);
    }
  }
  return courses;
}

}  // namespace

Film clocks_twin(const Epidemic& rules, ReplicaKey key) {
  Network network(rules.network);
  ClocksTwin twin{rules, key, network.draw(key), first_states(rules, key)};
  Film film{twin.states};
  for (std::uint32_t step = 1; step <= *rules.steps; ++step) {
    twin.make_step(step);
    film.push_back(twin.states);
  }
  return film;
}

Film percolation_twin(const Epidemic& rules, ReplicaKey key) {
  Network network(rules.network);
  Film film(*rules.steps + 1, first_states(rules, key));
  for (const auto& [site, course] : find_courses(rules, key, network.draw(key), film.front())) {
    for (std::uint32_t step = 0; step < film.size(); ++step) {
      const auto stage = std::upper_bound(course.begin(), course.end(), step * rules.step_length);
      film[step][site] = code_of_stage(stage - course.begin());
    }
  }
  return film;
}

}  // namespace episweep::test
