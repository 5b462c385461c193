#pragma once

// The agents on a network: what all the network models have in common.

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/models/description.hpp"
#include "engine/models/point.hpp"
#include "engine/models/recorder.hpp"
#include "engine/network/network.hpp"
#include "engine/random/chance.hpp"

namespace episweep {

/// Declares `dilution`, `mobility`, `initial_fraction` and `initial_count`. A model with no default
/// fraction starts from a single seed.
std::vector<Parameter> population_parameters(std::optional<double> default_fraction);

/// round(fraction * whole)
std::size_t share_of(std::size_t whole, double fraction);

struct PopulationSpec {
  double dilution = 0;
  Chance mobility{};
  std::optional<double> initial_fraction{};  ///< if absent, `initial_count` holds
  std::uint32_t initial_count = 1;

  bool single_seed() const { return !initial_fraction && initial_count == 1; }

  std::size_t first_cases_among(std::size_t agents) const;

  /// Whether anyone can ever move: that takes a vacancy too.
  bool moves() const { return mobility.possible() && Chance(dilution).possible(); }
};

/// Throws ParameterError if the start is given in both ways, or has more cases than sites.
PopulationSpec population_of(const Point& point, const NetworkSpec& network,
                             std::optional<double> default_fraction);

/// Where one replica's agents start.
class Population {
 public:
  void draw(const PopulationSpec& spec, const NetworkSpec& network, ReplicaKey key);

  /// The occupied sites, with the first cases at the front.
  std::span<const Site> agents() const { return agents_; }
  std::span<const Site> first_cases() const { return agents().first(first_cases_); }
  std::span<const Site> healthy() const { return agents().subspan(first_cases_); }

  /// Makes these sites the first cases, in place of those drawn. An empty one among them gets an
  /// agent. They must be ascending.
  void make_first_cases(std::span<const Site> sites);

  /// Chooses round(fraction * healthy) of the healthy at random, for a model's special role.
  std::span<const Site> choose_healthy(double fraction, ReplicaKey key);

 private:
  std::vector<Site> agents_;
  std::size_t first_cases_ = 0;
};

/// Declares the fields `state` and `edges`, which must be the model's first two. `labels` names the
/// states, starting with "empty".
std::vector<Field> network_fields(std::vector<std::string> labels);

/// Gives the recorder one point's snapshot. Edges are left out where the network's name tells them.
void add_snapshot(Recorder& recorder, std::size_t point, std::uint32_t step,
                  const NetworkSpec& network, const Graph* graph,
                  std::span<const std::uint8_t> states);

}  // namespace episweep
