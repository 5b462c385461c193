#include "engine/models/trace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/base/error.hpp"

namespace episweep {

std::vector<Parameter> span_parameters() {
  Parameter steps = integer("steps", "length of a run", 0, max_steps);
  steps.if_absent = "until the run ends by itself";
  return {steps,
          integer("average_last", "last steps over which the state is averaged", 1, max_steps, 1)};
}

Span span_of(const Point& point) {
  Span span{.average_last = point.count("average_last")};
  if (point.find("steps")) span.steps = point.count("steps");
  if (span.average_last > std::max(span.steps.value_or(0), 1U)) {
    throw ParameterError("average_last",
                         fmt::format("average_last = {0} needs a run of that length; "
                                     "lower it, or set steps to at least {0}",
                                     span.average_last));
  }
  return span;
}

void Trace::add(std::span<const double> values) {
  hold(values, 1);
}

void Trace::hold(std::span<const double> values, std::uint32_t steps) {
  const std::uint32_t first = next_step_;
  next_step_ += steps;
  const double weight = span_.averaged(first, steps);

  averages_.resize(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!recorder_->wants(i)) continue;
    if (const std::span<double> series = recorder_->series(0, i); !series.empty()) {
      std::fill_n(series.begin() + first, steps, values[i]);
    }
    averages_[i].last = values[i];
    if (std::isnan(values[i])) continue;
    averages_[i].sum += weight * values[i];
    averages_[i].count += weight;
  }
}

void Trace::finish(std::span<const double> rest) {
  if (span_.steps && next_step_ <= *span_.steps) hold(rest, *span_.steps + 1 - next_step_);
  for (std::size_t i = 0; i < averages_.size(); ++i) {
    const Average& average = averages_[i];
    const bool averaged = span_.steps && !std::isnan(average.last);
    const double last = span_.steps ? average.last : rest[i];
    recorder_->set(0, i, averaged ? average.sum / average.count : last);
  }
}

}  // namespace episweep
