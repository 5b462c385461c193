#pragma once

#include <memory>
#include <vector>

#include "engine/models/compartments/quantity.hpp"
#include "engine/models/kernels/epidemic.hpp"
#include "engine/models/model.hpp"

namespace episweep {

/// A model that is a table of transitions. It says what a point's rules are, and the kernels do the
/// rest.
class CompartmentModel : public Model {
 public:
  /// Throws ParameterError for values that do not go together.
  virtual Epidemic epidemic(const Point& point) const = 0;

  const Description& description() const final { return description_; }
  void check(const Point& point) const final { epidemic(point); }
  std::unique_ptr<Simulation> prepare(const Batch& batch) const final;
  std::vector<Sharing> sharing(const Point& point) const final;
  double bytes(const Batch& batch) const final;

 protected:
  explicit CompartmentModel(Description description);

  /// Adds an observable.
  void offer(Quantity quantity) { offer(quantity, declare(quantity)); }
  void offer(Quantity quantity, Observable observable);

  /// Adds those of domains and components.
  void offer_clusters();

 private:
  std::vector<Epidemic> epidemics(const Batch& batch) const;

  Description description_;
  std::vector<Quantity> quantities_;
};

/// Declares `average_last`.
Parameter averaging_parameter(double fallback);

}  // namespace episweep
