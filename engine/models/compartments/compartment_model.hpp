#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/models/compartments/quantity.hpp"
#include "engine/models/kernels/epidemic.hpp"
#include "engine/models/model.hpp"

namespace episweep {

/// A model that is a table of transitions. It says what a point's rules are, and the kernels do the
/// rest. It must be owned by a shared pointer.
class CompartmentModel : public Model, public std::enable_shared_from_this<CompartmentModel> {
 public:
  /// Throws ParameterError for values that do not go together.
  virtual Epidemic epidemic(const Point& point) const = 0;

  const Description& description() const final { return description_; }
  void check(const Point& point) const final { epidemic(point); }
  std::unique_ptr<Simulation> prepare(const Batch& batch) const final;
  std::optional<Timeline> timeline(const Point& point) const final;
  std::vector<Sharing> sharing(const Point& point) const final;
  std::vector<Sharing> sharing_in_shards(const Point& point) const final;
  double bytes(const Batch& batch) const final;
  std::shared_ptr<const Model> variant(const Settings& settings) const final;
  std::string advice(const Point& point, const Request& request) const final;

 protected:
  /// `rates` are the parameters that occur only in the rates of transitions, and `starts` the
  /// model's own that change only who is where at first. The parameters of `targeting_of` are added
  /// to the description's.
  CompartmentModel(Description description, std::vector<std::string> rates,
                   std::vector<std::string> starts = {});

  /// Adds an observable.
  void offer(Quantity quantity) { offer({quantity}, declare(quantity)); }
  void offer(Measure measure, Observable observable);

  /// Adds those of domains and components.
  void offer_clusters();

  /// Adds the order parameter, which is the density of these stages, and those of its moments.
  void offer_moments(StageSet stages, const std::string& name_of_stages);

  /// Changes what the parameters allow and mean, for a job in continuous time.
  virtual void declare_rates(std::vector<Parameter>& /*parameters*/) const {}

 private:
  class Variant;

  void declare_quasi_stationary();

  /// Those of `names` that are not rates of this model.
  std::vector<std::string> besides_rates(std::vector<std::string> names) const;
  std::vector<Epidemic> epidemics(const Batch& batch) const;

  Description description_;
  std::vector<std::string> rates_, starts_;
  std::vector<Measure> measures_;
};

bool is_quasi_stationary(const Settings& settings);

/// Declares `average_last`.
Parameter averaging_parameter(double fallback);

/// A point's network and start. The rest is left to the model.
Epidemic setting_of(const Point& point, std::optional<double> default_fraction);

}  // namespace episweep
