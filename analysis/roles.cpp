#include "analysis/roles.hpp"

#include <utility>

namespace episweep {

std::optional<Roles> own_roles(const ResultReader& result) {
  std::vector<std::string> states = result.names("states");
  if (states.empty()) return std::nullopt;
  return Roles{.states = std::move(states),
               .order_parameters = result.names("default_observable"),
               .prevalences = {"prevalence"},
               .rates = result.names("rates")};
}

Roles roles_of(const ResultReader& result) {
  return own_roles(result).value_or(
      Roles{.states = {"alive", "zombie", "dead", "susceptible", "unquarantined", "quarantined",
                       "exposed", "infected", "recovered"},
            .order_parameters = {"zombie", "recovered", "infected", "magnetization"},
            .prevalences = {"zombie", "infected", "magnetization"},
            .rates = {"c", "b"}});
}

}  // namespace episweep
