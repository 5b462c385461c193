// A model that uses everything that docs/writing-a-model.md of release 1.0 names.

#include <algorithm>
#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "drivers/commands/command_line.hpp"
#include "engine/base/error.hpp"
#include "engine/base/portable_math.hpp"
#include "engine/models/description.hpp"
#include "engine/models/model.hpp"
#include "engine/models/networks.hpp"
#include "engine/models/population.hpp"
#include "engine/models/trace.hpp"
#include "engine/network/motion.hpp"
#include "engine/random/stream.hpp"

namespace {

using namespace episweep;

enum State : std::uint8_t { empty, healthy, ill, immune };
enum Measured : std::size_t { ill_share, immune_share, log_duration, wait };

constexpr double first_cases = 0.05;

class FluSimulation : public Simulation {
 public:
  explicit FluSimulation(const Batch& batch)
      : points_(batch.points),
        network_(network_of(points_.front())),
        start_(population_of(points_.front(), network_.spec(), first_cases)),
        span_(span_of(points_.front())) {}

  void run(ReplicaKey key, Recorder& recorder) override {
    const Graph& graph = network_.draw(key);
    for (std::size_t point = 0; point < points_.size(); ++point) {
      population_.draw(start_, network_.spec(), key);
      states_.assign(graph.sites(), empty);
      for (const Site site : population_.agents()) states_[site] = healthy;
      for (const Site site : population_.first_cases()) states_[site] = ill;
      for (const Site site : population_.choose_healthy(0.1, key)) states_[site] = immune;
      follow(point, graph, key, recorder);
      recorder.set(point, wait, Stream(key, Purpose::first_custom).exponential());
    }
  }

 private:
  void follow(std::size_t point, const Graph& graph, ReplicaKey key, Recorder& recorder) {
    Trace trace(recorder, span_);  // for a batch of one point
    const bool traced = points_[point].word("report") == "curves";
    std::uint32_t step = 0;
    for (;; ++step) {
      recorder.check_interrupt();
      if (traced) trace.add(shares());
      if (recorder.wants_snapshot(step)) {
        add_snapshot(recorder, point, step, network_.spec(), &graph, states_);
      }
      if (shares()[ill_share] == 0 || step == span_.steps) break;
      infect(points_[point], graph, Stream(key, Purpose::update, step));
      if (start_.moves()) motion_.move(graph, start_.mobility, key, step, states_);
    }
    if (traced) trace.finish(shares());
    if (!traced) recorder.set(point, immune_share, shares()[immune_share]);
    if (shares()[ill_share] == 0) recorder.set(point, log_duration, portable::log(1.0 + step));
  }

  void infect(const Point& point, const Graph& graph, Stream random) {
    const Chance infection(1 - portable::exp(-point.number("dose")));
    const Chance recovery(point.number("recovery"));
    for (Site site = 0; site < graph.sites(); ++site) {
      if (states_[site] != ill) continue;
      for (std::uint32_t i = 0; i < point.count("meetings") && graph.degree(site) > 0; ++i) {
        const Site met = graph.neighbour(site, random.below(graph.degree(site)));
        if (states_[met] == healthy && random.happens(infection)) states_[met] = ill;
      }
      if (random.happens(recovery)) states_[site] = immune;
    }
  }

  std::array<double, 2> shares() const {
    const auto agents = static_cast<double>(population_.agents().size());
    return {static_cast<double>(std::count(states_.begin(), states_.end(), ill)) / agents,
            static_cast<double>(std::count(states_.begin(), states_.end(), immune)) / agents};
  }

  std::vector<Point> points_;
  Network network_;
  PopulationSpec start_;
  Span span_;
  Population population_;
  Motion motion_;
  std::vector<std::uint8_t> states_;
};

Description describe() {
  std::vector<Parameter> parameters{
      {.name = "dose", .meaning = "germs passed in a meeting", .min = 0, .max = 10},
      probability("recovery", "chance to recover", 0.3),
      integer("meetings", "meetings in a step", 0, 10, 2),
      choice("report", "whole curves, or the final size", {"curves", "size"})};
  for (const Parameter& shared : population_parameters(first_cases)) parameters.push_back(shared);
  for (const Parameter& shared : span_parameters()) parameters.push_back(shared);
  return {.name = "flu",
          .summary = "SIR with a few meetings in each step",
          .on_network = true,
          .parameters = std::move(parameters),
          .observables = {{.name = "ill", .meaning = "share who are ill", .has_series = true},
                          {"immune", "share who are immune", 1, true},
                          {.name = "log_duration",
                           .meaning = "ln of the steps until no one is ill",
                           .bound = 30,
                           .conditional = true},
                          {.name = "wait", .meaning = "an exponential time", .bound = 100}},
          .fields = network_fields({"empty", "healthy", "ill", "immune"}),
          .example = {"watts-strogatz",
                      {{"dose", "[0.2, 0.5, 2]"},
                       {"N", "200"},
                       {"mu", "4"},
                       {"rewiring", "0.1"},
                       {"dilution", "0.2"},
                       {"mobility", "0.5"}}}};
}

class Flu : public Model {
 public:
  const Description& description() const override { return description_; }

  std::unique_ptr<Simulation> prepare(const Batch& batch) const override {
    return std::make_unique<FluSimulation>(batch);
  }

  void check(const Point& point) const override {
    if (point.number("recovery") == 0 && !point.find("steps")) {
      throw ParameterError("recovery", "without recovery the flu never ends; set steps");
    }
  }

  std::vector<Sharing> sharing(const Point& point) const override {
    if (point.word("report") == "curves") return {};
    return {{{"dose", "recovery"}, 2}};
  }

  double bytes(const Batch& batch) const override {
    const bool too_large = batch.points.front().count("meetings") == 10;  // for any machine
    return too_large ? 1e18 : network_bytes(network_of(batch.points.front()));
  }

 private:
  Description description_ = describe();
};

}  // namespace

int main(int argc, char** argv) {
  Registry registry = built_in_models();
  registry.add(std::make_shared<Flu>());
  return command_line(argc, argv, registry);
}
