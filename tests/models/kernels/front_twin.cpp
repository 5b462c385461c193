#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "engine/base/portable_math.hpp"
#include "engine/random/stream.hpp"
#include "tests/models/kernels/twin.hpp"

namespace episweep::test {
namespace {

struct Twin {
  Twin(const Epidemic& point, ReplicaKey key)
      : rules(point),
        lattice(*point.network.lattice),
        vacancy(point.population.dilution),
        vacancies(key, Purpose::dilution),
        states(lattice.sites(), vacancy.possible() ? undrawn_code : susceptible) {
    states[lattice.centre()] = infectious_code(rules);
  }

  std::size_t stage_at(Site site) const {
    return states[site] == undrawn_code || states[site] == empty_site
               ? 0
               : stage_of(rules, states[site]);
  }
  void move_on(Site site) {
    states[site] = code_of_stage(rules.table.transitions[stage_at(site)].to);
  }

  const Epidemic& rules;
  Lattice lattice;
  Chance vacancy;
  Stream vacancies;
  States states;
};

struct SynchronousTwin : Twin {
  using Twin::Twin;

  /// The chance that a susceptible catches the disease, if it has an infectious neighbour.
  std::optional<Chance> risk(Site site) const {
    const double b = rules.table.transitions[0].rate;
    int n = 0;
    double escape = 1;
    for (std::uint32_t d = 0; d < lattice.degree; ++d) {
      if (states[lattice.neighbour(site, d)] != infectious_code(rules)) continue;
      ++n;
      escape *= 1 - b;
    }
    if (n == 0) return std::nullopt;
    return Chance(rules.contact == Contact::fraction ? b * n / lattice.degree : 1 - escape);
  }

  void threaten_neighbours(Site site) {
    for (std::uint32_t d = 0; d < lattice.degree; ++d) {
      const Site other = lattice.neighbour(site, d);
      const bool vacant = vacancies.happens(vacancy);
      if (states[other] == undrawn_code) states[other] = vacant ? empty_site : susceptible;
      if (states[other] == susceptible &&
          std::count(lists[0].begin(), lists[0].end(), other) == 0) {
        lists[0].push_back(other);
      }
    }
  }

  void step(Stream& trials) {
    const Cycle cycle = rules.table.cycle().value();
    std::array<std::vector<Site>, max_stages> leaving;
    for (std::size_t s = 0; s < cycle.stages; ++s) {
      if (s > 0 && !Chance(cycle.leave[s]).possible()) continue;
      for (const Site site : std::exchange(lists[s], {})) {
        const std::uint32_t draw = trials.bits();
        const std::optional<Chance> chance = s == 0 ? risk(site) : Chance(cycle.leave[s]);
        if (chance) (chance->happens(draw) ? leaving : lists)[s].push_back(site);
      }
    }
    for (std::size_t s = 0; s < cycle.stages; ++s) {
      for (const Site site : leaving[s]) {
        move_on(site);
        lists[cycle.next(s)].push_back(site);
      }
    }
    for (const Site site : leaving[cycle.infectious - 1]) threaten_neighbours(site);
  }

  std::array<std::vector<Site>, max_stages> lists;  // of stage 0, only those at risk
};

struct SequentialTwin : Twin {
  using Twin::Twin;

  /// The probability that an attempt on an agent moves it on, or spreads its disease.
  double activity(std::size_t stage) const {
    if (stage == 0 || stage >= rules.table.stages) return 0;
    return rules.table.transitions[stage].rate +
           (stage == rules.table.start ? rules.table.transitions[0].rate : 0);
  }

  void list_if_active(Site site) {
    if (activity(stage_at(site)) > 0) active.push_back(site);
  }

  void infect(Site site) {
    if (states[site] == undrawn_code)
      states[site] = vacancies.happens(vacancy) ? empty_site : susceptible;
    if (states[site] != susceptible) return;
    move_on(site);
    list_if_active(site);
  }

  void move_slot_on(std::size_t slot) {
    const Site site = std::exchange(active[slot], active.back());
    active.pop_back();
    move_on(site);
    list_if_active(site);
  }

  void event(Pick slot, std::uint32_t trial, double weight) {
    if (slot.index >= active.size()) return;
    const Site site = active[slot.index];
    if (Chance(rules.table.transitions[stage_at(site)].rate / weight).happens(trial)) {
      move_slot_on(slot.index);
    } else if (Chance(activity(stage_at(site)) / weight).happens(trial)) {
      infect(lattice.neighbour(site, scale_to(slot.rest, lattice.degree)));
    }
  }

  void attempt(Pick visit, std::uint32_t trial) {
    if (activity(stage_at(visit.index)) > 0) {
      const std::uint32_t slot = scale_to(visit.rest, static_cast<std::uint32_t>(active.size()));
      if (Chance(rules.table.transitions[stage_at(active[slot])].rate).happens(trial))
        move_slot_on(slot);
      return;
    }
    const Site other = lattice.neighbour(visit.index, scale_to(visit.rest, lattice.degree));
    if (states[other] == infectious_code(rules) &&
        Chance(rules.table.transitions[0].rate).happens(trial)) {
      infect(visit.index);
    }
  }

  std::vector<Site> active;
};

}  // namespace

Film synchronous_front_twin(const Epidemic& rules, ReplicaKey key) {
  SynchronousTwin twin(rules, key);
  twin.lists[rules.table.start].push_back(twin.lattice.centre());
  twin.threaten_neighbours(twin.lattice.centre());
  Stream trials(key, Purpose::update);
  Film film{twin.states};
  while (film.size() <= *rules.steps) {
    twin.step(trials);
    film.push_back(twin.states);
  }
  return film;
}

Film sequential_front_twin(const Epidemic& rules, ReplicaKey key) {
  SequentialTwin twin(rules, key);
  twin.list_if_active(twin.lattice.centre());
  const double weight = std::max({twin.activity(1), twin.activity(2), twin.activity(3)});
  const Site sites = rules.network.sites;
  const std::size_t frames = *rules.steps + 1;

  Film film;
  std::uint32_t slots = 0;
  double attempts = 0;
  for (std::uint32_t i = 0; !twin.active.empty() && film.size() < frames; ++i) {
    const auto active = static_cast<std::uint32_t>(twin.active.size());
    if (active > slots || active < slots - slots / 8) slots = active + active / 16;
    const double probability = slots * weight / sites;
    const Block block = draw_block(key, {Purpose::update, 0, i});
    const double wait = -portable::log((block[0] + 0.5) * 0x1p-32);
    attempts += 1 + (probability < 1 ? std::floor(wait * (-1 / portable::log1p(-probability))) : 0);
    while (film.size() < frames && static_cast<double>(film.size() * sites) < attempts) {
      film.push_back(twin.states);
    }
    if (probability < 1) {
      twin.event(pick(block[1], block[2], slots), block[3], weight);
    } else {
      twin.attempt(pick(block[1], block[2], sites), block[3]);
    }
  }
  film.resize(frames, twin.states);
  return film;
}

}  // namespace episweep::test
