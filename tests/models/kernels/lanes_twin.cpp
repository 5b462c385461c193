#include <algorithm>
#include <numeric>
#include <optional>

#include "engine/random/stream.hpp"
#include "tests/models/kernels/twin.hpp"

namespace episweep::test {
namespace {

struct Twin {
  const Epidemic& rules;
  ReplicaKey key;
  const Graph& graph;
  States states;
  States armed = States(states.size());  ///< an exterminator who is immune has only that code

  /// The first neighbour, in a Fisher-Yates shuffle of them all, that has `code` in `view`.
  std::optional<Site> random_neighbour(Site site, const States& view, std::uint8_t code,
                                       std::uint64_t fraction, Address address) const {
    const std::uint32_t degree = graph.degree(site);
    std::vector<std::uint32_t> order(degree);
    std::iota(order.begin(), order.end(), 0U);
    for (std::uint32_t i = 0; i < degree; ++i) {
      std::uint32_t ahead = 0;
      if (degree <= 14) {
        ahead = pick(static_cast<std::uint32_t>(fraction >> 32),
                     static_cast<std::uint32_t>(fraction), degree - i)
                    .index;
        fraction *= degree - i;
      } else {
        address.part = i / 2;
        const Block block = draw_block(key, address);
        ahead = (i % 2 == 0 ? pick(block[0], block[1], degree - i)
                            : pick(block[2], block[3], degree - i))
                    .index;
      }
      std::swap(order[i], order[i + ahead]);
      if (view[graph.neighbour(site, order[i])] == code) return graph.neighbour(site, order[i]);
    }
    return std::nullopt;
  }

  /// The stage to which a visit takes the agent. By the per-edge rule every link takes a draw.
  std::optional<std::size_t> next_stage(Pick visit, std::uint32_t trial, const States& view,
                                        Stream& contacts) const {
    const std::uint8_t own = states[visit.index];
    const std::size_t from = can_change(rules, own) ? stage_of(rules, own) : max_stages;
    const auto after = [](double taken) {
      return [taken](double sum) { return Chance(std::min(taken + sum, 1.0)); };
    };
    const auto contact = [&](std::uint32_t n, std::uint32_t draw, double taken) {
      const std::uint8_t other = view[graph.neighbour(visit.index, n)];
      if (!can_change(rules, other)) return std::optional<std::size_t>();
      return outcome(rules.table, from, stage_of(rules, other), draw, after(taken));
    };

    std::optional<std::size_t> caught;
    const std::uint32_t degree = graph.degree(visit.index);
    for (std::uint32_t n = 0; n < degree && rules.contact == Contact::per_edge; ++n) {
      if (const auto to = contact(n, contacts.bits(), 0)) caught = to;
    }
    if (degree > 0 && rules.contact == Contact::fraction) {
      caught = contact(scale_to(visit.rest, degree), trial, rules.table.total_rate(from));
    }
    return caught ? caught : outcome(rules.table, from, {}, trial, after(0));
  }

  void change_health(std::uint32_t step) {
    const bool sequential = rules.update == Update::sequential;
    const States before = states;
    Stream contacts(key, Purpose::contact, step);
    for (std::uint32_t i = 0; i < graph.sites(); ++i) {
      const Block block = draw_block(key, {Purpose::update, step, i});
      const Pick visit = sequential ? pick(block[0], block[1], graph.sites()) : Pick{i, block[0]};
      if (const auto to = next_stage(visit, block[2], sequential ? states : before, contacts)) {
        states[visit.index] = code_of_stage(*to);
        armed[visit.index] = 0;
      } else if (armed[visit.index] != 0) {
        const Address address{Purpose::hunt, step, i};
        const Block hunt = draw_block(key, address);
        const auto victim = random_neighbour(visit.index, states, infectious_code(rules),
                                             std::uint64_t{hunt[0]} << 32 | hunt[1], address);
        if (victim) states[*victim] = dead_code;
      }
    }
  }

  void move(std::uint32_t step) {
    std::vector<Site> movers;
    for (Site site = 0; site < graph.sites(); ++site) {
      const Block block = draw_block(key, {Purpose::motion, step, site});
      if (!rules.population.mobility.happens(block[0])) continue;
      movers.push_back(site);
      std::swap(movers.back(),
                movers[scale_to(block[1], static_cast<std::uint32_t>(movers.size()))]);
    }
    const States before = states;
    for (const Site site : movers) {
      if (before[site] == empty_site || is_dead(rules, before[site])) continue;
      const Block block = draw_block(key, {Purpose::motion, step, site});
      const auto to =
          random_neighbour(site, before, empty_site, std::uint64_t{block[2]} << 32 | block[3],
                           {Purpose::direction, step, site});
      if (!to || states[*to] != empty_site) continue;
      std::swap(states[site], states[*to]);
      std::swap(armed[site], armed[*to]);
    }
  }
};

}  // namespace

Film lanes_twin(const Epidemic& rules, ReplicaKey key) {
  Network network(rules.network);
  Twin twin{rules, key, network.draw(key), first_states(rules, key)};
  const InitialState start = initial_state(rules, key);
  for (const Site site : start.exterminators()) twin.armed[site] = 1;
  Film film{twin.states};
  for (std::uint32_t step = 1; step <= *rules.steps; ++step) {
    twin.change_health(step);
    twin.move(step);
    film.push_back(twin.states);
  }
  return film;
}

}  // namespace episweep::test
