#pragma once

#include <string>

#include "engine/models/compartments/compartment_model.hpp"
#include "engine/models/compartments/compartments.hpp"

namespace episweep {

/// The greatest rate in continuous time.
inline constexpr double max_rate = 1e9;

/// A compartment model that follows from its `Compartments`, under any update and contact rule.
class TableModel : public CompartmentModel {
 public:
  Epidemic epidemic(const Point& point) const final;

 protected:
  /// The description's parameters are those in the rates; the others, and the fields, are added.
  /// Each state is offered as an observable, and then those of the outbreak's course, which refer
  /// to the stages `ill`, under this name.
  TableModel(Description description, Compartments compartments, StageSet ill,
             const std::string& name_of_ill);

  /// The value of a name in a rate.
  virtual double value_of(const Point& point, const std::string& name) const {
    return point.number(name);
  }

  void declare_rates(std::vector<Parameter>& parameters) const override;

 private:
  Compartments compartments_;
  Table table_;
};

/// Says where rates above 1 are allowed, for a message about a probability.
inline constexpr const char* rates_hint =
    "it is a probability; for a rate, which may exceed 1, set update = \"continuous\"";

}  // namespace episweep
