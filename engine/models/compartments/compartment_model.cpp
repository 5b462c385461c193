#include "engine/models/compartments/compartment_model.hpp"

#include <utility>

#include "engine/models/compartments/observer.hpp"
#include "engine/models/kernels/kernel.hpp"

namespace episweep {

CompartmentModel::CompartmentModel(Description description) : description_(std::move(description)) {
  description_.on_network = true;
}

void CompartmentModel::offer(Quantity quantity, Observable observable) {
  quantities_.push_back(quantity);
  description_.observables.push_back(std::move(observable));
}

void CompartmentModel::offer_clusters() {
  using enum Quantity;
  for (const Quantity quantity : {domains, largest_domain, components, largest_component}) {
    offer(quantity);
  }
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
  return observe(std::move(kernel), std::move(points), quantities_);
}

std::vector<Sharing> CompartmentModel::sharing(const Point& point) const {
  const BatchLimits most = batch_limits(epidemic(point));
  std::vector<Sharing> groups;
  if (most.width > 1) groups.push_back({{"b", "c", "incubation", "waning"}, most.width});
  if (most.rows > 1) groups.push_back({{"mu", "rewiring", "m"}, most.rows});
  return groups;
}

double CompartmentModel::bytes(const Batch& batch) const {
  return kernel_bytes(epidemics(batch), batch.width);
}

Parameter averaging_parameter(double fallback) {
  return integer("average_last", "number of final steps over which densities are averaged", 1,
                 max_steps, fallback);
}

}  // namespace episweep
