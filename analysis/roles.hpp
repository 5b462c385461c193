#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/selection.hpp"
#include "engine/store/result_reader.hpp"

namespace episweep {

/// The names that play each part in a result, for a user who chooses none. A result may lack any of
/// them; where only one is needed, the first that it has is the best.
struct NameRoles {
  std::vector<std::string> states;            ///< their densities belong in one chart
  std::vector<std::string> order_parameters;  ///< tell the phases apart at the end of a run
  std::vector<std::string> prevalences;       ///< do the same during a run
  std::vector<std::string> rates;             ///< the axes that may have a critical value
};

/// Those that the file names, as it does for a user's own compartments.
std::optional<NameRoles> own_roles(const ResultReader& result);

/// Those, or else the names in the built-in models.
NameRoles roles_of(const ResultReader& result);

/// The candidates that are among the `known` observables, and whose dataset with this suffix is not
/// all zero in the selection.
std::vector<std::string> telling_observables(const Selection& selection,
                                             const std::vector<std::string>& candidates,
                                             const std::vector<std::string>& known,
                                             const std::string& suffix);

/// The one of the `known` observables that best tells the phases apart.
std::string most_telling(const Selection& selection, const NameRoles& roles,
                         const std::vector<std::string>& known, const std::string& suffix);

}  // namespace episweep
