#include "analysis/roles.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace episweep {

std::optional<NameRoles> own_roles(const ResultReader& result) {
  std::vector<std::string> states = result.names("states");
  if (states.empty()) return std::nullopt;
  return NameRoles{.states = std::move(states),
                   .order_parameters = result.names("default_observable"),
                   .prevalences = {"prevalence"},
                   .rates = result.names("rates")};
}

NameRoles roles_of(const ResultReader& result) {
  return own_roles(result).value_or(
      NameRoles{.states = {"alive", "zombie", "dead", "susceptible", "unquarantined", "quarantined",
                           "exposed", "infected", "recovered"},
                .order_parameters = {"zombie", "recovered", "infected", "magnetization"},
                .prevalences = {"zombie", "infected", "magnetization"},
                .rates = {"c", "b"}});
}

std::vector<std::string> telling_observables(const Selection& selection,
                                             const std::vector<std::string>& candidates,
                                             const std::vector<std::string>& known,
                                             const std::string& suffix) {
  std::vector<std::string> names;
  for (const std::string& name : candidates) {
    if (std::find(known.begin(), known.end(), name) == known.end()) continue;
    const std::vector<double> values = selection.read(name + suffix);
    if (std::any_of(values.begin(), values.end(), [](double v) { return std::abs(v) > 0; })) {
      names.push_back(name);
    }
  }
  return names;
}

std::string most_telling(const Selection& selection, const NameRoles& roles,
                         const std::vector<std::string>& known, const std::string& suffix) {
  std::vector<std::string> names = telling_observables(
      selection, suffix.empty() ? roles.order_parameters : roles.prevalences, known, suffix);
  if (names.empty()) names = telling_observables(selection, known, known, suffix);
  return names.empty() ? known.front() : names.front();
}

}  // namespace episweep
