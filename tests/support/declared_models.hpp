#pragma once

// Models that are all declaration, for testing how jobs are read.

#include <memory>
#include <stdexcept>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/models/registry.hpp"

namespace episweep::test {

class DeclaredModel : public Model {
 public:
  explicit DeclaredModel(Description description) : description_(std::move(description)) {}

  const Description& description() const override { return description_; }

  std::unique_ptr<Simulation> prepare(const Batch& /*batch*/) const override {
    throw std::logic_error("this model is only a declaration");
  }

  void check(const Point& point) const override {
    if (point.find("c") == 0.0 && !point.find("steps")) {
      throw ParameterError("c", "c = 0 never ends; give steps");
    }
  }

  std::optional<Timeline> timeline(const Point& point) const override {
    std::optional<Timeline> timeline = Model::timeline(point);
    if (timeline) timeline->interval = point.find("dt").value_or(1);
    return timeline;
  }

 private:
  Description description_;
};

/// `flu` lives on a network; `curve` has none, and is deterministic.
inline Registry declared_models() {
  Parameter steps = integer("steps", "length of a run", 0, max_steps);
  steps.if_absent = "until it dies out";
  Registry registry;
  registry.add(std::make_shared<DeclaredModel>(Description{
      .name = "flu",
      .summary = "an infection",
      .on_network = true,
      .parameters = {probability("b", "infection"), probability("c", "recovery", 0.1), steps,
                     choice("update", "order of the sites", {"synchronous", "sequential"})},
      .observables = {{.name = "infected", .meaning = "", .has_series = true},
                      {.name = "peak", .meaning = ""},
                      {.name = "domains", .meaning = "", .on_request = true},
                      {.name = "spread", .meaning = "", .networks = {"square", "ring"}},
                      {.name = "cut_off", .meaning = "", .warning = "some runs were cut off"}},
      .fields = {{.name = "state", .meaning = ""}},
      .example = {.network = "ring", .parameters = {{"b", "[0.1, 0.2]"}, {"N", "10"}}}}));
  registry.add(std::make_shared<DeclaredModel>(Description{
      .name = "curve",
      .summary = "an equation",
      .deterministic = true,
      .parameters = {{.name = "omega", .meaning = "cost", .fallback = 1, .hint = "drop the sign"},
                     {.name = "beta_n", .meaning = "rate", .fallback = 1},
                     {.name = "dt", .meaning = "interval", .fallback = 0.5},
                     steps},
      .observables = {{.name = "infected", .meaning = "", .has_series = true}}}));
  return registry;
}

}  // namespace episweep::test
