#include "engine/models/compartments/compartments.hpp"

#include <algorithm>

namespace episweep {

std::vector<std::string> Compartments::parameters() const {
  std::vector<std::string> names;
  for (const Rule& rule : rules) {
    for (const std::string& name : rule.rate.names()) {
      if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
    }
  }
  return names;
}

Table Compartments::table() const {
  Table table{.stages = states.size(), .start = start};
  table.transitions.reserve(rules.size());
  for (const Rule& rule : rules) table.transitions.push_back({rule.from, rule.to, rule.by});
  return table;
}

std::string key_of_rule(std::size_t place) {
  return "transition " + std::to_string(place + 1);
}

}  // namespace episweep
