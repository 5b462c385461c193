#pragma once

// The bookkeeping of a model that runs one point, step by step, until it is absorbed.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/models/description.hpp"
#include "engine/models/point.hpp"
#include "engine/models/recorder.hpp"

namespace episweep {

/// The parameters `steps` and `average_last`.
struct Span {
  std::optional<std::uint32_t> steps{};
  std::uint32_t average_last = 1;

  /// How many steps are averaged: the last ones, and not step 0 unless there is no other.
  std::uint32_t window() const { return std::min(std::max(steps.value_or(1), 1U), average_last); }

  /// How many of the `count` steps from `first` are among those. None, without a set length.
  std::uint32_t averaged(std::uint32_t first, std::uint32_t count) const {
    if (!steps) return 0;
    return first + count - std::clamp(*steps + 1 - window(), first, first + count);
  }
};

std::vector<Parameter> span_parameters();

/// Throws ParameterError if the run is shorter than its average.
Span span_of(const Point& point);

/// Turns a replica's state at each step into series and averages over the last steps. It serves
/// the first observables of the model's list, as many as it is given values.
class Trace {
 public:
  Trace(Recorder& recorder, Span span) : recorder_(&recorder), span_(span) {}

  /// Takes the values at t = 0, 1, ... in turn. NaN marks one that does not exist at this step.
  void add(std::span<const double> values);

  /// Records the averages. If the run ended early, `rest` holds for all the steps that remain.
  /// An observable that does not exist at the last step has no average.
  void finish(std::span<const double> rest);

 private:
  struct Average {
    double sum = 0;
    double count = 0;
    double last = 0;
  };

  void hold(std::span<const double> values, std::uint32_t steps);

  Recorder* recorder_;
  Span span_;
  std::uint32_t next_step_ = 0;
  std::vector<Average> averages_;
};

}  // namespace episweep
