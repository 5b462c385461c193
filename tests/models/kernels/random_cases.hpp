#pragma once

#include <algorithm>
#include <initializer_list>
#include <vector>

#include "engine/models/kernels/kernel.hpp"
#include "engine/random/stream.hpp"

namespace episweep::test {

/// Seeded random rules, for the tests of a property.
class RandomCases {
 public:
  explicit RandomCases(std::uint32_t seed) : stream_({99, seed}, Purpose::first_custom) {}

  template <class T>
  T one_of(std::initializer_list<T> options) {
    return options.begin()[stream_.below(static_cast<std::uint32_t>(options.size()))];
  }

  double probability(double most = 1) {
    return stream_.below(6) == 0 ? one_of({0.0, 1.0}) : most * stream_.uniform();
  }

  /// Points that differ from `first`, which has a cycle, in their probabilities.
  std::vector<Epidemic> row(const Epidemic& first, std::size_t width) {
    std::vector<Epidemic> points(width, first);
    const bool last_is_final = first.table.stages > 2 && one_of({true, false});
    const double most_b = one_of({0.5, 1.0});
    for (Epidemic& point : points) {
      point.table.transitions[0].rate = std::min(probability(), most_b);
      for (std::size_t s = 1; s < first.table.stages - (last_is_final ? 1 : 0); ++s) {
        point.table.transitions[s].rate = probability(0.3);
      }
    }
    return points;
  }

  Table cycle() { return table_of(one_of<Cycle>({{2, 1}, {3, 1}, {3, 2}, {4, 2}})); }

  /// A table that the update and the contact rule allow. Any stage may cause, make or follow any
  /// transition, and some are listed twice. The first cases always infect stage 0.
  Table table(std::size_t stages, const Epidemic& rules) {
    const bool one_outcome = rules.contact == Contact::per_edge && !rules.is_continuous();
    Table table{.stages = stages, .start = other_than(0, stages)};
    std::vector<std::size_t> outcome_of_contact(stages);
    for (std::size_t s = 0; s < stages; ++s) outcome_of_contact[s] = other_than(s, stages);

    table.transitions.push_back({0, outcome_of_contact[0], table.start});
    while (table.transitions.size() < std::min(3 * stages, max_transitions)) {
      const std::size_t from = below(stages);
      Transition transition{from, other_than(from, stages)};
      if (one_of({true, false})) transition.by = below(stages);
      if (transition.by && one_outcome) transition.to = outcome_of_contact[from];
      table.transitions.push_back(transition);
    }
    draw_rates(table, rules.is_continuous());
    return table;
  }

  /// In discrete time, those out of one stage add up to at most 1.
  void draw_rates(Table& table, bool continuous) {
    for (Transition& transition : table.transitions) {
      const auto leaves_too = [&](const Transition& other) {
        return other.from == transition.from;
      };
      const auto rivals =
          std::count_if(table.transitions.begin(), table.transitions.end(), leaves_too);
      transition.rate =
          (continuous ? 2 : 1) * (0.5 + stream_.uniform() / 2) / static_cast<double>(rivals);
    }
  }

 private:
  std::size_t below(std::size_t count) { return stream_.below(static_cast<std::uint32_t>(count)); }
  std::size_t other_than(std::size_t stage, std::size_t stages) {
    return (stage + 1 + below(stages - 1)) % stages;
  }

  Stream stream_;
};

}  // namespace episweep::test
