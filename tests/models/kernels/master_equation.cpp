#include "tests/models/kernels/master_equation.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace episweep::test {
namespace {

using Step = std::function<Distribution(const States&)>;

Distribution evolve(const Distribution& before, const Step& step) {
  Distribution after;
  for (const auto& [states, p] : before) {
    for (const auto& [next, q] : step(states)) {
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

double total(const Distribution& distribution) {
  double sum = 0;
  for (const auto& entry : distribution) sum += entry.second;
  return sum;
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
    if (const auto& named = rules.targeting.initial_sites) {
      States states(graph.sites(), susceptible);
      for (const Site site : *named) states[site] = infectious_code(rules);
      result = {{states, 1}};
    } else if (population.single_seed()) {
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
    result = evolve(result, [&](const States& states) {
      const double agents = graph.sites() - count(states, empty_site);
      const double immune = std::round(rules.targeting.immune * agents);
      return convert(states, std::min(immune, count(states, susceptible)), immune_code);
    });
    return evolve(result, [&](const States& states) {
      return convert(states, std::round(rules.exterminators * count(states, susceptible)),
                     exterminator_code);
    });
  }

  /// The n, or the n / k, by which a site's neighbours in this stage multiply a rate.
  double pressure(Site site, const States& view, std::size_t by) const {
    double n = 0;
    double k = 0;
    for (std::uint32_t i = 0; i < graph.degree(site); ++i) {
      const std::uint8_t code = view[graph.neighbour(site, i)];
      if (can_change(rules, code) && stage_of(rules, code) == by) n += graph.weight(site, i);
      k += graph.weight(site, i);
    }
    return rules.contact == Contact::fraction && k > 0 ? n / k : n;
  }

  /// The states that one site's transitions lead to, each with its rate or its probability.
  Distribution changes(Site site, const States& states, const States& view) const {
    Distribution result;
    if (!can_change(rules, states[site])) return result;
    const std::size_t stage = stage_of(rules, states[site]);
    const bool trials = rules.contact == Contact::per_edge && !rules.is_continuous();

    double escape = 1;  // from the trials of all links
    for (std::size_t by = 0; by < rules.table.stages && trials; ++by) {
      escape *= std::pow(1 - rules.table.total_rate(stage, by), pressure(site, view, by));
    }
    for (const auto& [from, to, by, rate] : rules.table.transitions) {
      if (from != stage) continue;
      double& p = result[with(states, site, code_of_stage(to))];
      if (!by) p += escape * rate;
      if (by && !trials) p += rate * pressure(site, view, *by);
    }
    const auto& all = rules.table.transitions;
    const auto contact = std::find_if(all.begin(), all.end(), [&](const Transition& transition) {
      return transition.from == stage && transition.by;
    });
    if (contact != all.end()) result[with(states, site, code_of_stage(contact->to))] += 1 - escape;
    return result;
  }

  /// A visit to a site, which sees its neighbours as they are in `view`.
  Distribution visit(Site site, const States& states, const States& view) const {
    Distribution result = changes(site, states, view);
    const double rest = 1 - total(result);
    const std::vector<Site> zombies = neighbours(site, view, infectious_code(rules));
    if (is_exterminator(rules, states[site]) && !zombies.empty()) {
      for (const Site victim : zombies) {
        result[with(states, victim, dead_code)] += rest / static_cast<double>(zombies.size());
      }
    } else {
      result[states] = rest;
    }
    return result;
  }

  /// In continuous time, the rates of all the jumps out of a state.
  Distribution jumps(const States& states) const {
    Distribution rates;
    for (Site site = 0; site < graph.sites(); ++site) {
      for (const auto& [next, rate] : changes(site, states, states)) rates[next] += rate;
      if (states[site] == empty_site) continue;
      const std::vector<Site> vacancies = neighbours(site, states, empty_site);
      for (const Site to : vacancies) {
        States moved = states;
        std::swap(moved[site], moved[to]);
        rates[moved] += rules.hop_rate / static_cast<double>(vacancies.size());
      }
    }
    return rates;
  }

  /// Jensen's uniformization: a chain that jumps, or stays, at the ticks of one fast clock.
  Distribution after_time(Distribution now, double time) const {
    double weight = 0;
    for (Site site = 0; site < graph.sites(); ++site) {
      for (std::uint32_t n = 0; n < graph.degree(site); ++n) weight += graph.weight(site, n);
    }
    const double clock = graph.sites() * (rules.table.fastest_spontaneous() + rules.hop_rate) +
                         std::max<double>(weight, graph.sites()) * rules.table.fastest_contact();
    std::map<States, Distribution> known;
    const auto tick = [&](const States& states) {
      const auto [entry, is_new] = known.try_emplace(states);
      if (!is_new) return entry->second;
      for (const auto& [next, rate] : jumps(states)) entry->second[next] = rate / clock;
      const double stays = 1 - total(entry->second);
      entry->second[states] = stays;
      return entry->second;
    };

    Distribution result;
    double poisson = std::exp(-clock * time);
    double covered = 0;
    for (int ticks = 1; covered < 1 - 1e-10; ++ticks) {
      for (const auto& [states, p] : now) result[states] += poisson * p;
      covered += poisson;
      poisson *= clock * time / ticks;
      now = evolve(now, tick);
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
  if (rules.is_continuous()) return equation.after_time(now, *rules.steps * rules.step_length);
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
