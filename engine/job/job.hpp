#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "engine/models/model.hpp"

namespace episweep {

inline constexpr std::size_t max_points = 10'000'000;
inline constexpr std::uint32_t max_replicas = 1'000'000'000;

struct Axis {
  std::string name;
  std::string meaning;
  bool integer = false;
  std::vector<double> values;  ///< distinct, in the job's order
};

/// A checked job, with its defaults filled in.
struct Job {
  std::shared_ptr<const Model> model;

  /// `seed` is among its numbers or its axes, like a parameter.
  std::shared_ptr<const Settings> settings;

  /// In the order in which the model and then the network declare them, with `seed` last, whatever
  /// the order of the file. Points are numbered with the last axis running fastest.
  std::vector<Axis> axes;

  std::uint32_t replicas = 1;
  bool independent = false;
  Request record;

  /// The longest of the points' timelines, if series are recorded.
  Timeline timeline;

  /// Identifies the graph of a `file` network; empty for the others.
  std::string edges_digest{};

  /// What the job may set: the model's parameters, then the network's, then `seed`.
  std::vector<Parameter> parameters() const;

  std::size_t points() const;
  Point point(std::size_t index) const;
  Layout layout() const;

  /// The key of a point's random numbers: its seed, mixed with the values of all its parameters if
  /// the job is `independent`.
  std::uint64_t stream_seed(std::size_t index) const;
};

}  // namespace episweep
