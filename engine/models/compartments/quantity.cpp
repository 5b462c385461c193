#include "engine/models/compartments/quantity.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

namespace episweep {
namespace {

Observable over_time(std::string name, std::string meaning) {
  return {.name = std::move(name), .meaning = std::move(meaning), .has_series = true};
}

Observable of_clusters(std::string name, std::string meaning) {
  return {.name = std::move(name), .meaning = std::move(meaning), .on_request = true};
}

Observable of_means(std::string name, std::string meaning, FunctionOfMeans function) {
  return {.name = std::move(name),
          .meaning = std::move(meaning),
          .on_request = true,
          .derived = std::move(function)};
}

/// From the means of a density and its square. What is within their rounding counts as none.
double variance(std::span<const double> means) {
  const double difference = means[1] - means[0] * means[0];
  return difference > 0x1p-60 + 0x1p-50 * means[1] ? difference : 0;
}

double susceptibility(std::span<const double> means) {
  return means[2] * variance(means) / means[0];
}

double moment_ratio(std::span<const double> means) {
  return 1 + variance(means) / (means[0] * means[0]);
}

double variability(std::span<const double> means) {
  return std::sqrt(variance(means)) / means[0];
}

double ratio(std::span<const double> means) {
  return means[0] / means[1];
}

}  // namespace

Observable declare(Quantity quantity, const std::string& of) {
  const std::string density =
      of == "prevalence" ? "density of the carriers" : "density of the " + of;
  switch (quantity) {
    case Quantity::susceptible:
    case Quantity::density:
      return over_time(of, density);
    case Quantity::immune:
      return over_time("immune", "density of the immune");
    case Quantity::dead:
      return over_time("dead", "density of the dead");
    case Quantity::exterminators:
      return over_time("exterminators", "density of the exterminators");
    case Quantity::incidence:
      // Only a step of continuous time can infect an agent more often than this.
      return {.name = "incidence",
              .meaning = "new cases per agent and step",
              .bound = 64,
              .has_series = true,
              .elastic = true};
    case Quantity::density_surviving:
      return {.name = of + "_surviving",
              .meaning = density + ", in runs where the disease survives",
              .has_series = true,
              .conditional = true};
    case Quantity::survival:
      return over_time("survival", "probability that the disease survives");
    case Quantity::duration:
      return {.name = "duration",
              .meaning = "steps until the disease dies out or the run ends",
              .bound = max_steps,
              .elastic = true};
    case Quantity::peak:
      return {.name = "peak", .meaning = "highest " + density};
    case Quantity::peak_time:
      return {.name = "peak_time", .meaning = "first step at the peak", .bound = max_steps};
    case Quantity::spread:
      return {.name = "spread",
              .meaning = "mean squared distance of the infected from a single seed",
              .bound = 0x1p42,
              .has_series = true,
              .conditional = true,
              .networks = {"square", "ring", "triangular", "cubic"},
              .elastic = true};  // the longest ring gives 2^58
    case Quantity::reached_edge:
      return {.name = "reached_edge",
              .meaning = "probability that the infected have been at the lattice's edge",
              .has_series = true,
              .on_request = true,
              .networks = {"square", "ring", "triangular", "cubic"}};
    case Quantity::domains:
      return of_clusters("domains", "connected sets of agents in one state, per agent");
    case Quantity::largest_domain:
      return of_clusters("largest_domain", "share of the agents in the largest domain");
    case Quantity::components:
      return of_clusters("components", "connected sets of agents, per agent");
    case Quantity::largest_component:
      return of_clusters("largest_component", "share of the agents in the largest component");
    case Quantity::density_squared:
      return {.name = "order_parameter_squared",
              .meaning = "square of rho, the " + density,
              .has_series = true,
              .on_request = true};
    case Quantity::susceptibility:
      return of_means("susceptibility", "agents (<rho^2> - <rho>^2) / <rho>",
                      {{1, 1, 0x1p32}, susceptibility});
    case Quantity::moment_ratio:
      return of_means("moment_ratio", "<rho^2> / <rho>^2", {{1, 1}, moment_ratio});
    case Quantity::variability:
      return of_means("variability", "sqrt(<rho^2> - <rho>^2) / <rho>", {{1, 1}, variability});
    case Quantity::lifetime: {
      Observable lifetime =
          of_means("lifetime", "mean time between attempts to die", {{max_steps, 0x1p50}, ratio});
      lifetime.needs = "sampling = \"quasi-stationary\"";
      return lifetime;
    }
  }
  throw std::logic_error("a quantity has no declaration");
}

}  // namespace episweep
