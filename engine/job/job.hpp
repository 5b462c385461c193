#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/models/model.hpp"

namespace episweep {

inline constexpr std::size_t max_points = 10'000'000;
inline constexpr std::uint32_t max_replicas = 1'000'000'000;

/// The name of the axis that [points] makes.
inline constexpr std::string_view point_axis = "point";

struct Axis {
  std::string name;
  std::string meaning;
  bool integer = false;
  std::vector<double> values;  ///< distinct, in the job's order

  /// If not empty, this is an axis of words, and its values are places in this list.
  std::vector<std::string> words{};

  /// Of the axis `point`: the parameters that go together. Each has a value for every row, which
  /// need not be distinct.
  std::vector<Axis> coordinates{};

  /// The value in this place, as a word or in all its digits.
  std::string text(std::size_t place) const;

  /// The values of the coordinates in this place.
  std::vector<double> row(std::size_t place) const;
  void add_row(const std::vector<double>& row);
  void clear_rows();
};

/// A point's number or word as text. Empty if it has none.
std::string value_text(const Point& point, std::string_view name);

/// A checked job, with its defaults filled in.
struct Job {
  std::shared_ptr<const Model> model;

  /// `seed` is among its numbers or its axes, like a parameter. A swept word is not here: each
  /// point has it in settings of its own.
  std::shared_ptr<const Settings> settings;

  /// In the order in which the model and then the network declare them, with `point` first and
  /// `seed` last, whatever the order of the file. Points are numbered with the last axis running
  /// fastest.
  std::vector<Axis> axes;

  std::uint32_t replicas = 1;
  bool independent = false;
  Request record;

  /// The longest of the points' timelines, if series are recorded.
  Timeline timeline;

  /// Identifies the graph of a `file` network; empty for the others.
  std::string edges_digest{};

  /// The model of which `model` is a variant, if that is known. Where words are swept, one variant
  /// runs all the points.
  std::shared_ptr<const Model> plain_model{};

  /// The defaults that only the points with certain words have.
  struct WordDefaults {
    decltype(Settings::words) words{};
    decltype(Settings::numbers) numbers{};
  };
  std::vector<WordDefaults> word_defaults{};

  /// The table that [points] was read from, if any.
  std::string points_file{};

  /// What the job may set: the model's parameters, then the network's, then `seed`.
  std::vector<Parameter> parameters() const;

  /// The parameters in which the points differ: the axes, with the coordinates of `point` for it.
  std::vector<const Axis*> swept() const;

  std::size_t points() const;
  Point point(std::size_t index) const;

  /// The settings of a job that has this point alone.
  Settings fixed_at(std::size_t index) const;

  Layout layout() const;

  /// The key of a point's random numbers: its seed, mixed with the values of all its numbers if
  /// the job is `independent`.
  std::uint64_t stream_seed(std::size_t index) const;
};

}  // namespace episweep
