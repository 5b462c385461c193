#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "engine/models/compartments/expression.hpp"
#include "engine/models/kernels/table.hpp"

namespace episweep {

/// A table of transitions as a person writes it: with names for states, and formulas for rates.
struct Compartments {
  struct Rule {
    std::size_t from, to;
    std::optional<std::size_t> by;
    Expression rate;
  };

  std::vector<std::string> states{};  ///< everyone starts in the first,
  std::size_t start = 1;              ///< but the first cases
  std::vector<Rule> rules{};

  /// The names in the rates, in the order in which they first occur.
  std::vector<std::string> parameters() const;

  /// With all rates at zero.
  Table table() const;
};

/// What a ParameterError calls the rule in this place.
std::string key_of_rule(std::size_t place);

}  // namespace episweep
