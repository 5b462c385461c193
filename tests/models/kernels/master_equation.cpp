#include "tests/models/kernels/master_equation.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace episweep::test {
namespace {

using Transition = std::function<Distribution(const States&)>;

Distribution evolve(const Distribution& before, const Transition& transition) {
  Distribution after;
  for (const auto& [states, p] : before) {
    for (const auto& [next, q] : transition(states)) {
      if (q > 0) after[next] += p * q;
    }
  }
  return after;
}

States with(States states, Site site, std::uint8_t code) {
  states[site] = code;
  return states;
}

double count(const States& states, std::uint8_t code) {
  return static_cast<double>(std::count(states.begin(), states.end(), code));
}

struct Equation {
  const Epidemic& rules;
  const Graph& graph;

  std::vector<Site> neighbours(Site site, const States& states, std::uint8_t code) const {
    std::vector<Site> found;
    for (std::uint32_t n = 0; n < graph.degree(site); ++n) {
      if (states[graph.neighbour(site, n)] == code) found.push_back(graph.neighbour(site, n));
    }
    return found;
  }

  /// Gives `code` to this many random susceptibles.
  static Distribution convert(const States& states, double how_many, std::uint8_t code) {
    Distribution result{{states, 1}};
    for (int done = 0; done < how_many; ++done) {
      result = evolve(result, [&](const States& now) {
        Distribution next;
        for (Site site = 0; site < now.size(); ++site) {
          if (now[site] == susceptible) next[with(now, site, code)] = 1 / count(now, susceptible);
        }
        return next;
      });
    }
    return result;
  }

  Distribution start() const {
    const PopulationSpec& population = rules.population;
    Distribution result{{States(graph.sites(), susceptible), 1}};
    if (population.single_seed()) {
      result = evolve(result, [&](const States& states) {
        if (!rules.network.lattice) return convert(states, 1, infectious_code(rules));
        return Distribution{
            {with(states, rules.network.lattice->centre(), infectious_code(rules)), 1}};
      });
    }
    for (Site site = 0; site < graph.sites(); ++site) {
      result = evolve(result, [&](const States& states) {
        const double p = states[site] == susceptible ? population.dilution : 0;
        return Distribution{{states, 1 - p}, {with(states, site, empty_site), p}};
      });
    }
    if (const auto fraction = population.initial_fraction) {
      result = evolve(result, [&](const States& states) {
        const double agents = count(states, susceptible);
        const double cases = std::min(agents, std::max(1.0, std::round(*fraction * agents)));
        return convert(states, cases, infectious_code(rules));
      });
    }
    return evolve(result, [&](const States& states) {
      return convert(states, std::round(rules.exterminators * count(states, susceptible)),
                     exterminator_code);
    });
  }

  /// A visit to a site, which sees its neighbours as they are in `view`.
  Distribution visit(Site site, const States& states, const States& view) const {
    if (states[site] == empty_site || is_dead(rules, states[site])) return {{states, 1}};
    const std::size_t stage = stage_of(rules, states[site]);
    const std::vector<Site> infectious = neighbours(site, view, infectious_code(rules));
    const auto n = static_cast<double>(infectious.size());
    double p = rules.cycle.leave[stage];
    if (stage == 0) {
      p = rules.contact == Contact::fraction ? p * n / std::max(1U, graph.degree(site))
                                             : 1 - std::pow(1 - p, n);
    }
    Distribution result{{with(states, site, code_of_stage(rules.cycle.next(stage))), p}};
    if (is_exterminator(rules, states[site]) && n > 0) {
      for (const Site victim : infectious) result[with(states, victim, dead_code)] += (1 - p) / n;
    } else {
      result[states] = 1 - p;
    }
    return result;
  }

  Distribution synchronous_step(const States& before) const {
    Distribution result{{before, 1}};
    for (Site site = 0; site < graph.sites(); ++site) {
      result = evolve(result, [&](const States& states) { return visit(site, states, before); });
    }
    return result;
  }

  Distribution attempt(const States& states) const {
    Distribution result;
    for (Site site = 0; site < graph.sites(); ++site) {
      for (const auto& [next, p] : visit(site, states, states)) result[next] += p / graph.sites();
    }
    return result;
  }

  /// First the distribution of the claims, a target for each site; then that of their winners.
  Distribution move(const States& before) const {
    constexpr std::uint8_t nowhere = 255;
    const double mobility = static_cast<double>(rules.population.mobility.threshold()) * 0x1p-32;
    Distribution claims{{States(graph.sites(), nowhere), 1}};
    for (Site site = 0; site < graph.sites(); ++site) {
      const std::vector<Site> vacancies = neighbours(site, before, empty_site);
      if (before[site] == empty_site || is_dead(rules, before[site]) || vacancies.empty()) continue;
      claims = evolve(claims, [&](const States& targets) {
        Distribution next{{targets, 1 - mobility}};
        for (const Site to : vacancies) {
          next[with(targets, site, static_cast<std::uint8_t>(to))] +=
              mobility / static_cast<double>(vacancies.size());
        }
        return next;
      });
    }
    return evolve(claims, [&](const States& targets) { return settle(before, targets); });
  }

  Distribution settle(const States& before, const States& targets) const {
    Distribution result{{before, 1}};
    for (Site to = 0; to < graph.sites(); ++to) {
      const double claimants = count(targets, static_cast<std::uint8_t>(to));
      if (claimants == 0) continue;
      result = evolve(result, [&](const States& states) {
        Distribution next;
        for (Site from = 0; from < graph.sites(); ++from) {
          if (targets[from] != to) continue;
          States moved = states;
          std::swap(moved[from], moved[to]);
          next[moved] = 1 / claimants;
        }
        return next;
      });
    }
    return result;
  }
};

}  // namespace

Distribution solve_master_equation(const Epidemic& rules, const Graph& graph) {
  const Equation equation{rules, graph};
  Distribution now = equation.start();
  for (std::uint32_t step = 0; step < *rules.steps; ++step) {
    if (rules.update == Update::synchronous) {
      now = evolve(now, std::bind_front(&Equation::synchronous_step, equation));
    } else {
      for (Site i = 0; i < graph.sites(); ++i)
        now = evolve(now, std::bind_front(&Equation::attempt, equation));
    }
    if (rules.population.moves()) now = evolve(now, std::bind_front(&Equation::move, equation));
  }
  return now;
}

}  // namespace episweep::test
