#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/store/result_reader.hpp"

namespace episweep {

/// The names that play each part in a result, for a user who chooses none. A result may lack any of
/// them; where only one is needed, the first that it has is the best.
struct Roles {
  std::vector<std::string> states;            ///< their densities belong in one chart
  std::vector<std::string> order_parameters;  ///< tell the phases apart at the end of a run
  std::vector<std::string> prevalences;       ///< do the same during a run
  std::vector<std::string> rates;             ///< the axes that may have a critical value
};

/// Those that the file names, as it does for a user's own compartments.
std::optional<Roles> own_roles(const ResultReader& result);

/// Those, or else the names in the built-in models.
Roles roles_of(const ResultReader& result);

}  // namespace episweep
