#include "engine/models/compartments/compartment_model.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/models/compartments/observer.hpp"
#include "engine/models/compartments/targeting.hpp"
#include "engine/models/networks.hpp"

namespace episweep {
namespace {

template <class Names>
bool holds(const Names& names, std::string_view name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool is_continuous(const Settings& settings) {
  const auto update = settings.words.find("update");
  return update != settings.words.end() && update->second == "continuous";
}

}  // namespace

/// The same rules under another description.
class CompartmentModel::Variant final : public CompartmentModel {
 public:
  explicit Variant(const CompartmentModel& original)
      : CompartmentModel(original), original_(original.shared_from_this()) {}

  Epidemic epidemic(const Point& point) const override { return original_->epidemic(point); }

 private:
  std::shared_ptr<const CompartmentModel> original_;
};

CompartmentModel::CompartmentModel(Description description, std::vector<std::string> rates,
                                   std::vector<std::string> starts)
    : description_(std::move(description)), rates_(std::move(rates)), starts_(std::move(starts)) {
  starts_.insert(starts_.end(), {"dilution", "initial_fraction", "initial_count", "immune"});
  description_.on_network = true;
  description_.takes_direction = true;
  for (Parameter& parameter : targeting_parameters()) {
    description_.parameters.push_back(std::move(parameter));
  }
}

void CompartmentModel::offer(Measure measure, Observable observable) {
  measures_.push_back(measure);
  description_.observables.push_back(std::move(observable));
}

void CompartmentModel::offer_clusters() {
  using enum Quantity;
  for (const Quantity quantity : {domains, largest_domain, components, largest_component}) {
    offer(quantity);
  }
}

void CompartmentModel::offer_moments(StageSet stages, const std::string& name_of_stages) {
  using enum Quantity;
  offer({density, stages}, {.name = "order_parameter",
                            .meaning = "rho, the " + declare(density, name_of_stages).meaning,
                            .has_series = true,
                            .on_request = true});
  for (const Quantity quantity : {density_squared, susceptibility, moment_ratio, variability}) {
    offer({quantity, stages}, declare(quantity, name_of_stages));
  }
}

void CompartmentModel::declare_quasi_stationary() {
  for (Observable& observable : description_.observables) observable.needs.clear();
  for (Parameter& parameter : description_.parameters) {
    if (parameter.name != "average_last") continue;
    parameter.fallback.reset();
    parameter.if_absent = "the latter half of the steps";
  }
}

std::shared_ptr<const Model> CompartmentModel::variant(const Settings& settings) const {
  const bool sweeps_immune = holds(settings.axes, "immune");
  const bool has_immune = sweeps_immune || settings.numbers.contains("immune");
  if (!has_immune && !is_continuous(settings) && !is_quasi_stationary(settings)) return nullptr;

  const std::shared_ptr<CompartmentModel> variant = std::make_shared<Variant>(*this);
  Description& description = variant->description_;
  if (has_immune) {
    Observable immune = declare(Quantity::immune);
    if (sweeps_immune) immune.name = "immune_share";  // the axis has the name, in the result
    variant->offer({Quantity::immune}, immune);
    description.fields.front().labels.emplace_back("immune");
  }
  if (is_continuous(settings)) {
    declare_rates(description.parameters);
    for (std::size_t i = 0; i < measures_.size(); ++i) {
      std::string& meaning = description.observables[i].meaning;
      if (measures_[i].quantity == Quantity::peak_time) meaning = "first time at the peak";
      if (measures_[i].quantity != Quantity::duration) continue;
      meaning = "time until the disease dies out or the run ends";
    }
  }
  if (is_quasi_stationary(settings)) variant->declare_quasi_stationary();
  return variant;
}

std::vector<Epidemic> CompartmentModel::epidemics(const Batch& batch) const {
  std::vector<Epidemic> points;
  points.reserve(batch.points.size());
  for (const Point& point : batch.points) points.push_back(epidemic(point));
  return points;
}

std::unique_ptr<Simulation> CompartmentModel::prepare(const Batch& batch) const {
  std::vector<Epidemic> points = epidemics(batch);
  std::unique_ptr<Kernel> kernel = make_kernel(points, batch.width);
  const auto last_label = static_cast<std::uint8_t>(description_.fields.front().labels.size() - 1);
  return observe(std::move(kernel), std::move(points), measures_, last_label);
}

std::optional<Timeline> CompartmentModel::timeline(const Point& point) const {
  std::optional<Timeline> timeline = Model::timeline(point);
  if (timeline) timeline->interval = point.find("step_length").value_or(1);
  return timeline;
}

std::vector<std::string> CompartmentModel::besides_rates(std::vector<std::string> names) const {
  std::erase_if(names, [&](const std::string& name) { return holds(rates_, name); });
  return names;
}

std::vector<Sharing> CompartmentModel::sharing_in_shards(const Point& point) const {
  const Epidemic rules = epidemic(point);
  if (rules.is_continuous() || holds(point.settings().axes, "immune")) return sharing(point);
  const BatchLimits most = batch_limits(rules);
  if (most.width == 1) return {};
  if (most.rows == 1) return {{rates_, most.width}};
  return {{rates_, most.width},
          {besides_rates({"mu", "rewiring", "m"}), std::min<std::size_t>(most.rows, 8)}};
}

std::vector<Sharing> CompartmentModel::sharing(const Point& point) const {
  const Epidemic rules = epidemic(point);
  BatchLimits most = batch_limits(rules);
  Sharing along{starts_, most.width};

  // In discrete time and off the lattices, every point is for the lane kernel.
  const auto is_axis = [&](const std::string& name) { return holds(point.settings().axes, name); };
  const bool kinds_differ = rules.is_continuous() ||
                            (rules.network.lattice && std::any_of(along.parameters.begin(),
                                                                  along.parameters.end(), is_axis));
  if (most.width == 1 && !kinds_differ) return {};
  if (kinds_differ) along.kind = std::move(most.kind);
  along.parameters.insert(along.parameters.end(), rates_.begin(), rates_.end());
  if (most.rows == 1) return {along};

  Sharing rows{besides_rates({"mu", "rewiring", "m"}), most.rows};
  if (!rules.network.lattice) rows.parameters.emplace_back("mobility");
  return {along, rows};
}

double CompartmentModel::bytes(const Batch& batch) const {
  return kernel_bytes(epidemics(batch), batch.width);
}

std::string CompartmentModel::advice(const Point& point, const Request& request) const {
  const std::vector<std::string>& axes = point.settings().axes;
  const Epidemic rules = epidemic(point);
  const bool sweeps_rates =
      std::any_of(axes.begin(), axes.end(), [&](const auto& axis) { return holds(rates_, axis); });
  if (!sweeps_rates || rules.steps || kernel_for(rules) != KernelKind::percolation) return "";

  std::vector<std::string> costly;
  for (const std::size_t place : request.observables) {
    if (follows_from_final_sizes(measures_[place].quantity)) continue;
    costly.push_back(description_.observables[place].name);
  }
  if (costly.empty()) return "";
  return fmt::format(
      "without {}, one pass would give the final sizes at up to {} rates for the cost of one; to "
      "have that, put observables = [\"{}\"] under [record]",
      fmt::join(costly, ", "), batch_limits(rules).width,
      description_.observables[rules.table.start + 1].name);
}

bool is_quasi_stationary(const Settings& settings) {
  const auto sampling = settings.words.find("sampling");
  return sampling != settings.words.end() && sampling->second == "quasi-stationary";
}

Parameter averaging_parameter(double fallback) {
  return integer("average_last", "number of final steps over which densities are averaged", 1,
                 max_steps, fallback);
}

Epidemic setting_of(const Point& point, std::optional<double> default_fraction) {
  Epidemic rules{.network = network_of(point), .population = {}, .table = {}};
  rules.population = population_of(point, rules.network, default_fraction);
  add_targeting(point, rules);
  const auto& graph = rules.network.given;
  if (graph && graph->is_directed() && point.number("mobility") > 0) {
    throw ParameterError("mobility",
                         "agents cannot move on a directed network; remove mobility, or set "
                         "directed = false");
  }
  return rules;
}

}  // namespace episweep
