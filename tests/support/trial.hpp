#pragma once

// Runs a model directly, without a job file or the engine above it.

#include <algorithm>
#include <atomic>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/models/networks.hpp"
#include "engine/models/registry.hpp"
#include "tests/support/statistics.hpp"

namespace episweep::test {

/// A point, given by what differs from the defaults.
struct Case {
  std::string model;
  std::string network{};
  std::map<std::string, double> numbers{};
  std::map<std::string, std::string> words{};
  std::shared_ptr<const Graph> graph{};

  Case with(const std::string& name, double value) const {
    Case changed = *this;
    changed.numbers[name] = value;
    return changed;
  }

  /// The model that a job with these settings would get.
  std::shared_ptr<const Model> find_model() const {
    const std::shared_ptr<const Model> plain = declared();
    const std::shared_ptr<const Model> variant = plain->variant(point().settings());
    return variant ? variant : plain;
  }

  Point point() const {
    Settings settings{.network = network, .graph = graph};
    settings.numbers.insert(numbers.begin(), numbers.end());
    settings.words.insert(words.begin(), words.end());
    const auto add_defaults = [&](const std::vector<Parameter>& parameters) {
      for (const Parameter& p : parameters) {
        if (p.fallback) settings.numbers.emplace(p.name, *p.fallback);
        if (!p.words.empty()) settings.words.emplace(p.name, p.words.front());
      }
    };
    add_defaults(declared()->description().parameters);
    for (const NetworkType& type : network_types()) {
      if (type.name == network) add_defaults(type.parameters);
    }
    return Point(std::make_shared<const Settings>(std::move(settings)));
  }

 private:
  std::shared_ptr<const Model> declared() const {
    static const Registry registry = built_in_models();
    return registry.find(model);
  }
};

/// One simulation of a batch, with its recorder.
class Trial {
 public:
  struct Record {
    std::vector<std::string> observables;
    bool series = false;
    std::vector<std::uint32_t> snapshots{};
  };

  Trial(const Case& single, const Record& record) : Trial({single}, 1, record) {}

  Trial(const std::vector<Case>& cases, std::size_t width, const Record& record)
      : model_(cases.front().find_model()),
        request_(request_for(record)),
        layout_(model_->description(), request_,
                model_->timeline(cases.front().point()).value_or(Timeline{}).steps + 1),
        recorder_(layout_, request_, cases.size(), stop_) {
    Batch batch{.points = {}, .width = width};
    for (const Case& one : cases) {
      batch.points.push_back(one.point());
      model_->check(batch.points.back());
    }
    simulation_ = model_->prepare(batch);
  }

  void run(std::uint32_t replica, std::uint64_t seed = 1) {
    recorder_.begin(replica);
    simulation_->run({seed, replica}, recorder_);
  }

  /// These read the last replica.
  double value(const std::string& name, std::size_t point = 0) const {
    return recorder_.row(point)[layout_[place(name)].first];
  }
  std::vector<double> series(const std::string& name, std::size_t point = 0) {
    const auto values = recorder_.series(point, place(name));
    return {values.begin(), values.end()};
  }
  Recorder& recorder() { return recorder_; }

  /// Runs replicas 0, 1, ... and estimates each recorded observable at the first point.
  std::map<std::string, Estimate> means(std::uint32_t replicas) {
    std::map<std::string, std::vector<double>> samples;
    for (std::uint32_t replica = 0; replica < replicas; ++replica) {
      run(replica);
      for (const std::size_t observable : request_.observables) {
        samples[model_->description().observables[observable].name].push_back(
            recorder_.row(0)[layout_[observable].first]);
      }
    }
    std::map<std::string, Estimate> result;
    for (const auto& [name, values] : samples) result[name] = estimate(values);
    return result;
  }

 private:
  std::size_t place(const std::string& name) const {
    const auto& all = model_->description().observables;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (all[i].name == name) return i;
    }
    throw std::logic_error("no observable " + name);
  }

  Request request_for(const Record& record) const {
    Request request{.series = record.series, .snapshots = record.snapshots};
    for (const std::string& name : record.observables) request.observables.push_back(place(name));
    std::sort(request.observables.begin(), request.observables.end());
    return request;
  }

  std::shared_ptr<const Model> model_;
  Request request_;
  Layout layout_;
  std::atomic<bool> stop_ = false;
  Recorder recorder_;
  std::unique_ptr<Simulation> simulation_;
};

}  // namespace episweep::test
