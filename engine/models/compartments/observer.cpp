#include "engine/models/compartments/observer.hpp"

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <utility>

#include "engine/models/compartments/history.hpp"
#include "engine/models/compartments/site_measurements.hpp"

namespace episweep {
namespace {

class Observer final : public Simulation {
 public:
  Observer(std::unique_ptr<Kernel> kernel, std::vector<Epidemic> points,
           std::vector<Quantity> quantities)
      : kernel_(std::move(kernel)),
        points_(std::move(points)),
        quantities_(std::move(quantities)),
        rules_(points_.front()),
        last_step_(rules_.steps.value_or(static_cast<std::uint32_t>(max_steps))),
        window_(std::clamp(last_step_, 1U, rules_.average_last)),
        histories_(points_.size()),
        censuses_(points_.size()),
        extents_(points_.size()) {}

  void run(ReplicaKey key, Recorder& recorder) override {
    recorder_ = &recorder;
    plan();
    kernel_->start(key, wants_clusters_ || !recorder.snapshot_steps().empty());
    measurements_.start(*kernel_, points_);
    open_.resize(points_.size());
    for (std::size_t p = 0; p < points_.size(); ++p) open_[p] = p;
    std::fill(histories_.begin(), histories_.end(), History{});

    std::uint32_t step = 0;
    look(step);
    while (step < last_step_ && !open_.empty()) {
      recorder.check_interrupt(step);
      if (!kernel_->advance(step + 1, detail_at(step + 1))) break;
      look(++step);
    }
    if (!open_.empty()) close_all(step);
  }

 private:
  bool wants_any(std::initializer_list<Quantity> these) const {
    return std::any_of(wanted_.begin(), wanted_.end(), [&](std::size_t observable) {
      return std::find(these.begin(), these.end(), quantities_[observable]) != these.end();
    });
  }

  /// Works out how closely the replica must be watched.
  void plan() {
    using enum Quantity;
    wanted_.clear();
    series_.clear();
    for (std::size_t observable = 0; observable < quantities_.size(); ++observable) {
      if (recorder_->wants(observable)) wanted_.push_back(observable);
      if (recorder_->wants_series(observable)) series_.push_back(observable);
    }
    each_step_ = !rules_.steps || !series_.empty() || wants_any({duration, peak, peak_time});
    wants_spread_ = rules_.population.single_seed() && wants_any({spread});
    locate_each_step_ = wants_any({reached_edge}) || (wants_spread_ && !series_.empty());
    wants_clusters_ = wants_any({domains, largest_domain, components, largest_component});
    full_detail_ = wants_any({incidence}) ? Detail::all : Detail::stages;
  }

  bool in_window(std::uint32_t step) const { return last_step_ - step < window_; }

  Detail detail_at(std::uint32_t step) const {
    return in_window(step) || !rules_.steps || !series_.empty() ? full_detail_ : Detail::carriers;
  }

  void look(std::uint32_t step) {
    if (recorder_->wants_snapshot(step)) {
      for (const std::size_t p : open_) measurements_.take(p, step);
    }
    if (locate_each_step_) locate();
    if (!each_step_) {
      if (in_window(step)) kernel_->count(full_detail_);
      return;
    }

    take_census(detail_at(step));
    for (const std::size_t p : open_) {
      History& history = histories_[p];
      history.note(step, rules_.cycle);
      if (in_window(step)) history.window += history.now;
      extend_series(p, step, step);
    }
    if (rules_.steps) return;
    std::erase_if(open_, [&](std::size_t p) {
      History& history = histories_[p];
      if (history.survives(rules_.cycle)) return false;
      history.window = history.now;
      close(p, step);
      return true;
    });
  }

  void take_census(Detail detail) {
    kernel_->count(detail);
    kernel_->collect(censuses_);
    for (const std::size_t p : open_) histories_[p].now = censuses_[p];
  }

  void locate() {
    kernel_->locate(extents_);
    for (const std::size_t p : open_) {
      histories_[p].extent = extents_[p];
      histories_[p].reached_edge = histories_[p].reached_edge || extents_[p].on_edge;
    }
  }

  /// Gives the present values to the steps from `first` to `last`.
  void extend_series(std::size_t p, std::size_t first, std::size_t last) {
    const History& history = histories_[p];
    for (const std::size_t observable : series_) {
      const std::span<double> values = recorder_->series(p, observable);
      std::fill_n(values.data() + first, last + 1 - first,
                  history.raw(quantities_[observable], history.now, rules_));
    }
  }

  /// Ends the run. If `step` is not the last, nothing changes after it.
  void close_all(std::uint32_t step) {
    if (!each_step_) {
      kernel_->collect(censuses_);
      for (const std::size_t p : open_) histories_[p].window = censuses_[p];
    }
    take_census(Detail::stages);
    if (wants_spread_) locate();
    for (const std::size_t p : open_) {
      History& history = histories_[p];
      history.window += history.now * std::min(last_step_ - step, window_);
      if (history.survives(rules_.cycle)) history.duration = last_step_;
      extend_series(p, std::size_t{step} + 1, last_step_);
      close(p, step);
    }
  }

  /// Records everything about a point, whose state is now final.
  void close(std::size_t p, std::uint32_t step) {
    const double agents = kernel_->agents();
    measurements_.finish(p, step, *recorder_);
    const ClusterStatistics clusters =
        wants_clusters_ ? measurements_.clusters(p) : ClusterStatistics{};
    for (const std::size_t observable : wanted_) {
      recorder_->set(p, observable,
                     value(quantities_[observable], histories_[p], clusters, agents));
    }
    for (const std::size_t observable : series_) {
      for (double& value : recorder_->series(p, observable).first(std::size_t{last_step_} + 1)) {
        value = per_agent(quantities_[observable], value, agents);
      }
    }
    kernel_->retire(p);
  }

  double value(Quantity quantity, const History& history, const ClusterStatistics& clusters,
               double agents) const {
    switch (quantity) {
      case Quantity::duration:
        return history.duration;
      case Quantity::peak_time:
        return history.peak_time;
      case Quantity::peak:
        return per_agent(quantity, static_cast<double>(history.peak), agents);
      case Quantity::domains:
        return per_agent(quantity, clusters.domains.count, agents);
      case Quantity::largest_domain:
        return per_agent(quantity, clusters.domains.largest, agents);
      case Quantity::components:
        return per_agent(quantity, clusters.components.count, agents);
      case Quantity::largest_component:
        return per_agent(quantity, clusters.components.largest, agents);
      default:
        return per_agent(quantity, history.raw(quantity, history.window, rules_), agents * window_);
    }
  }

  std::unique_ptr<Kernel> kernel_;
  std::vector<Epidemic> points_;
  std::vector<Quantity> quantities_;
  const Epidemic& rules_;  // what all the points have in common
  std::uint32_t last_step_;
  std::uint32_t window_;  // the number of steps that are averaged

  Recorder* recorder_ = nullptr;
  std::vector<std::size_t> wanted_;
  std::vector<std::size_t> series_;
  bool each_step_ = false;  // otherwise the kernel sums the window by itself, which is cheaper
  bool wants_spread_ = false;
  bool locate_each_step_ = false;
  bool wants_clusters_ = false;
  Detail full_detail_ = Detail::all;

  std::vector<std::size_t> open_;  // the points whose run has not ended
  std::vector<History> histories_;
  std::vector<Census> censuses_;
  std::vector<Extent> extents_;
  SiteMeasurements measurements_;
};

}  // namespace

std::unique_ptr<Simulation> observe(std::unique_ptr<Kernel> kernel, std::vector<Epidemic> points,
                                    std::vector<Quantity> quantities) {
  return std::make_unique<Observer>(std::move(kernel), std::move(points), std::move(quantities));
}

}  // namespace episweep
