#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/models/compartments/compartments.hpp"
#include "engine/models/description.hpp"
#include "engine/models/kernels/epidemic.hpp"
#include "engine/models/point.hpp"

namespace episweep {

/// Whether the carriers are sure to vanish, if no rate is zero: the first cases are carriers, each
/// carrier can leave without a contact, and none can come back.
bool always_ends(const Table& table);

/// Works out the rates of a table at one point, and refuses what could not be run rightly. Errors
/// are ParameterErrors that name the rule at fault and the values of its names.
class TableChecks {
 public:
  using Values = std::function<double(const std::string& name)>;

  /// The first three arguments must outlive this.
  TableChecks(const Description& model, const Compartments& compartments, const Point& point,
              Values value_of);

  /// Of the rule in this place.
  double rate(std::size_t place) const;

  /// For a point whose table has those rates.
  void check(const Epidemic& rules) const;

 private:
  using Places = std::vector<std::size_t>;

  void check_sampling(const Epidemic& rules) const;
  void check_discrete_keys(const Epidemic& rules) const;
  void check_probabilities(const Epidemic& rules) const;
  void check_that_it_ends(const Epidemic& rules) const;
  void check_time_scales(const Epidemic& rules) const;
  void check_idle_events(const Epidemic& rules, double longest) const;

  /// The rules out of a stage that need this neighbour, or that need none.
  Places rules_from(std::size_t stage, std::optional<std::size_t> by = {}) const;

  /// "b = 0.4, quiet = 0.5", for the names in these rules.
  std::string values_text(const Places& places) const;

  /// "b + quiet * b"
  std::string sum_text(const Places& places) const;

  ParameterError error(const Places& places, std::string_view problem_and_fix) const;

  const Description& model_;
  const Compartments& compartments_;
  const Point& point_;
  Values value_of_;
};

}  // namespace episweep
