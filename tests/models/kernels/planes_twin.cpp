#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "tests/models/kernels/twin.hpp"

namespace episweep::test {
namespace {

/// The words of one purpose and step. 32 sites of a column share them, and ask from the top down.
class Draws {
 public:
  Draws(ReplicaKey key, Purpose purpose, std::uint32_t step, std::uint32_t side)
      : key_(key), purpose_(purpose), step_(step), side_(side) {}

  std::uint32_t bit(Site site, std::uint32_t n) const {
    return word(site, n) >> site / side_ % 32 & 1;
  }

  /// Bits `first` to 6 start a fraction, and the column's next number ends it if need be.
  bool trial(Site site, std::uint32_t first, Chance chance) {
    std::uint64_t lowest = 0;
    for (std::uint32_t n = first; n < 7; ++n)
      lowest |= std::uint64_t{bit(site, n)} << (31 - n + first);
    const std::uint32_t length = 7 - first;
    const std::uint64_t last_success = std::min(chance.threshold(), Chance::certain - 1);
    if (lowest >> (32 - length) == last_success >> (32 - length)) {
      lowest |= word(site, 7 + numbers_used_[column(site)]++) >> length;
    }
    return lowest < chance.threshold();
  }

  /// One of the open directions, if there is any. `role` is 0 for a mover, and 1 for a vacancy.
  std::optional<std::uint32_t> choose(Site site, const std::array<bool, 4>& open,
                                      std::uint32_t role) {
    std::uint32_t direction = 2 * bit(site, 0) + bit(site, 1);
    if (std::count(open.begin(), open.end(), true) == 3 && !open[direction]) {
      const std::uint32_t n = numbers_used_[column(site)]++;
      const std::uint32_t number =
          word(site, n == 0 ? 2 + role : 4 * ((n + 1) / 2) + 2 * role + (n + 1) % 2);
      direction ^= 1 + static_cast<unsigned>(number >= 0x5555'5555) +
                   static_cast<unsigned>(number >= 0xaaaa'aaab);
    }
    for (std::uint32_t change = 0; change < 4; ++change) {
      if (open[direction ^ change]) return direction ^ change;
    }
    return std::nullopt;
  }

 private:
  std::uint32_t column(Site site) const {
    return site / side_ / 32 * ((side_ + 15) / 16 * 16) + site % side_;
  }

  std::uint32_t word(Site site, std::uint32_t n) const {
    return draw_block(key_, {purpose_, step_, column(site), n / 4})[n % 4];
  }

  ReplicaKey key_;
  Purpose purpose_;
  std::uint32_t step_;
  std::uint32_t side_;
  std::map<std::uint32_t, std::uint32_t> numbers_used_;
};

States change_health(const States& before, const Epidemic& rules, Draws draws) {
  States after = before;
  for (Site site = 0; site < before.size(); ++site) {
    if (before[site] == empty_site) continue;
    const std::size_t stage = stage_of(rules, before[site]);
    const Site other =
        rules.network.lattice->neighbour(site, 2 * draws.bit(site, 0) + draws.bit(site, 1));
    if (stage == 0 && before[other] != infectious_code(rules)) continue;
    const Chance chance(rules.table.transitions[stage].rate);
    if (chance.possible() && draws.trial(site, 2, chance)) {
      after[site] = code_of_stage(rules.table.transitions[stage].to);
    }
  }
  return after;
}

void move(States& states, const Epidemic& rules, ReplicaKey key, std::uint32_t step) {
  const Lattice& lattice = *rules.network.lattice;
  Draws trials(key, Purpose::motion, step, lattice.width);
  Draws movers(key, Purpose::direction, step, lattice.width);
  Draws vacancies = movers;

  std::vector<std::array<bool, 4>> claimed_from(states.size());
  for (Site site = 0; site < states.size(); ++site) {
    std::array<bool, 4> open{};
    for (std::uint32_t d = 0; d < 4; ++d)
      open[d] = states[lattice.neighbour(site, d)] == empty_site;
    if (states[site] == empty_site || open == std::array<bool, 4>{}) continue;
    if (!trials.trial(site, 0, rules.population.mobility)) continue;
    const std::uint32_t direction = *movers.choose(site, open, 0);
    claimed_from[lattice.neighbour(site, direction)][direction ^ 1] = true;
  }
  for (Site site = 0; site < states.size(); ++site) {
    if (const auto from = vacancies.choose(site, claimed_from[site], 1)) {
      std::swap(states[site], states[lattice.neighbour(site, *from)]);
    }
  }
}

}  // namespace

Film planes_twin(const Epidemic& rules, ReplicaKey key) {
  Film film{first_states(rules, key)};
  for (std::uint32_t step = 1; step <= *rules.steps; ++step) {
    const Draws draws(key, Purpose::update, step, rules.network.lattice->width);
    film.push_back(change_health(film.back(), rules, draws));
    move(film.back(), rules, key, step);
  }
  return film;
}

}  // namespace episweep::test
