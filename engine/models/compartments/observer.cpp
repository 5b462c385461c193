#include "engine/models/compartments/observer.hpp"

#include <algorithm>
#include <bitset>
#include <initializer_list>
#include <numeric>
#include <utility>

#include "engine/models/compartments/history.hpp"
#include "engine/models/compartments/site_measurements.hpp"
#include "engine/models/trace.hpp"

namespace episweep {
namespace {

class Observer final : public Simulation {
 public:
  Observer(std::unique_ptr<Kernel> kernel, std::vector<Epidemic> points,
           std::vector<Measure> measures, std::uint8_t immune_label)
      : kernel_(std::move(kernel)),
        points_(std::move(points)),
        measures_(std::move(measures)),
        rules_(points_.front()),
        roles_(rules_, measures_),
        span_{rules_.steps, rules_.average_last},
        last_step_(rules_.steps.value_or(static_cast<std::uint32_t>(max_steps))),
        histories_(points_.size()),
        censuses_(points_.size()),
        extents_(points_.size()),
        measurements_(immune_label) {}

  void run(ReplicaKey key, Recorder& recorder) override {
    recorder_ = &recorder;
    plan();
    const bool needs_sites = wants_clusters_ || !recorder.snapshot_steps().empty();
    kernel_->watch(recorder);
    kernel_->start(key, needs_sites);
    measurements_.start(*kernel_, points_);
    for (History& history : histories_) history.clear(roles_);

    if (wants_only_final_sizes_ && !needs_sites && kernel_->find_final_sizes(censuses_)) {
      for (std::size_t p = 0; p < points_.size(); ++p) close(p, 0, censuses_[p]);
    } else if (kernel_->takes_turns()) {
      for (std::size_t p = 0; p < points_.size(); ++p) {
        kernel_->turn_to(p);
        follow(p, 1);
      }
    } else {
      follow(0, points_.size());
    }
  }

 private:
  bool wants_any(std::initializer_list<Quantity> these) const {
    return std::any_of(these.begin(), these.end(), [&](Quantity quantity) {
      return quantities_[static_cast<std::size_t>(quantity)];
    });
  }

  /// Works out how closely the replica must be watched.
  void plan() {
    using enum Quantity;
    wanted_.clear();
    series_.clear();
    quantities_.reset();
    wants_only_final_sizes_ = !rules_.steps;
    for (std::size_t observable = 0; observable < measures_.size(); ++observable) {
      if (!recorder_->wants(observable)) continue;
      wanted_.push_back(observable);
      quantities_[static_cast<std::size_t>(measures_[observable].quantity)] = true;
      if (recorder_->wants_series(observable)) series_.push_back(observable);
      wants_only_final_sizes_ &= follows_from_final_sizes(measures_[observable].quantity);
    }
    each_step_ = !rules_.steps || !series_.empty() || wants_any({duration, peak, peak_time});
    wants_squares_ = wants_any({density_squared, susceptibility, moment_ratio, variability});
    wants_spread_ = roles_.single_seed && wants_any({spread});
    locate_each_step_ = wants_any({reached_edge}) || (wants_spread_ && !series_.empty());
    wants_clusters_ = wants_any({domains, largest_domain, components, largest_component});
    wants_exact_end_ = rules_.is_continuous() && wants_any({duration});
    full_detail_ = wants_exact_end_ || wants_any({incidence}) ? Detail::all : Detail::stages;
  }

  bool in_window(std::uint32_t step) const { return span_.averaged(step, 1) > 0; }

  Detail detail_at(std::uint32_t step) const {
    const bool in_full = in_window(step) || !rules_.steps || !series_.empty() || wants_exact_end_;
    return in_full ? full_detail_ : Detail::carriers;
  }

  /// Takes some points from step 0 to their end.
  void follow(std::size_t first, std::size_t count) {
    open_.resize(count);
    std::iota(open_.begin(), open_.end(), first);
    std::uint32_t step = 0;
    look(step);
    while (step < last_step_ && !open_.empty()) {
      recorder_->check_interrupt(count == points_.size() ? step : 0);
      if (!kernel_->advance(step + 1, detail_at(step + 1))) break;
      look(++step);
    }
    if (!open_.empty()) close_all(step);
  }

  void look(std::uint32_t step) {
    if (recorder_->wants_snapshot(step)) {
      for (const std::size_t p : open_) measurements_.take(p, step);
    }
    if (locate_each_step_) locate();
    const bool averaged = in_window(step);
    if (rules_.quasi_stationary && !averaged) {
      for (const std::size_t p : open_) {
        histories_[p].attempts_before_window = kernel_->attempts_to_die(p);
      }
    }
    if (!each_step_ && !(averaged && wants_squares_)) {
      if (averaged) kernel_->count(full_detail_);
      return;
    }
    take_census(detail_at(step));
    for (const std::size_t p : open_) {
      History& history = histories_[p];
      history.note(step, censuses_[p], roles_);
      if (averaged) history.average(censuses_[p], roles_);
    }
    for (const std::size_t observable : series_) {
      const Measure measure = measures_[observable];
      for (const std::size_t p : open_) {
        recorder_->series(p, observable)[step] =
            histories_[p].raw(measure, censuses_[p], censuses_[p], roles_);
      }
    }
    if (rules_.steps) return;
    std::erase_if(open_, [&](std::size_t p) {
      if (histories_[p].survives) return false;
      close(p, step, censuses_[p]);
      return true;
    });
  }

  void take_census(Detail detail) {
    kernel_->count(detail);
    kernel_->collect(censuses_);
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
    for (const std::size_t observable : series_) {
      const std::span<double> values = recorder_->series(p, observable);
      std::fill_n(values.data() + first, last + 1 - first,
                  histories_[p].raw(measures_[observable], censuses_[p], censuses_[p], roles_));
    }
  }

  /// Ends the run. If `step` is not the last, nothing changes after it.
  void close_all(std::uint32_t step) {
    if (!each_step_ && !wants_squares_) {
      kernel_->collect(censuses_);
      for (const std::size_t p : open_) histories_[p].window.add(censuses_[p], roles_.stages);
    }
    take_census(Detail::stages);
    if (wants_spread_) locate();
    for (const std::size_t p : open_) {
      History& history = histories_[p];
      history.survives = censuses_[p].in(roles_.carriers) > 0;
      history.average(censuses_[p], roles_, span_.averaged(step + 1, last_step_ - step));
      extend_series(p, std::size_t{step} + 1, last_step_);
      close(p, step, rules_.steps ? history.window : censuses_[p]);
    }
  }

  /// Records everything about a point, whose state is now final. `window` is its census over the
  /// steps that are averaged.
  void close(std::size_t p, std::uint32_t step, const Census& window) {
    const double agents = kernel_->agents(p);
    measurements_.finish(p, step, *recorder_);
    const ClusterStatistics clusters =
        wants_clusters_ ? measurements_.clusters(p) : ClusterStatistics{};
    for (const std::size_t observable : wanted_) {
      if (record_terms(observable, p, window, agents)) continue;
      recorder_->set(p, observable, value(measures_[observable], p, window, clusters, agents));
    }
    for (const std::size_t observable : series_) {
      const Quantity quantity = measures_[observable].quantity;
      for (double& value : recorder_->series(p, observable).first(std::size_t{last_step_} + 1)) {
        value = per_agent(quantity, value, agents);
      }
    }
    kernel_->retire(p);
  }

  /// Returns whether the observable is a function of means.
  bool record_terms(std::size_t observable, std::size_t p, const Census& window, double agents) {
    const auto density = [&] {
      return value({Quantity::density, roles_.ordering}, p, window, {}, agents);
    };
    switch (measures_[observable].quantity) {
      case Quantity::susceptibility:
        recorder_->set_terms(p, observable, {density(), mean_square(p, window, agents), agents});
        return true;
      case Quantity::moment_ratio:
      case Quantity::variability:
        recorder_->set_terms(p, observable, {density(), mean_square(p, window, agents)});
        return true;
      case Quantity::lifetime: {
        const auto attempts =
            static_cast<double>(kernel_->attempts_to_die(p) - histories_[p].attempts_before_window);
        recorder_->set_terms(p, observable, {span_.window() * rules_.step_length, attempts});
        return true;
      }
      default:
        return false;
    }
  }

  /// Of the order parameter, over the window.
  double mean_square(std::size_t p, const Census& window, double agents) const {
    const History& history = histories_[p];
    const Measure squared{Quantity::density_squared, roles_.ordering};
    const double raw = rules_.steps ? static_cast<double>(history.window_squares) / span_.window()
                                    : history.raw(squared, window, window, roles_);
    return std::min(per_agent(squared.quantity, raw, agents), 1.0);  // which rounding may exceed
  }

  double value(const Measure& measure, std::size_t p, const Census& window,
               const ClusterStatistics& clusters, double agents) const {
    const History& history = histories_[p];
    const Quantity quantity = measure.quantity;
    switch (quantity) {
      case Quantity::duration:
        if (history.survives) return last_step_ * rules_.step_length;
        return wants_exact_end_ ? kernel_->extinction_time(p) : history.first_step_without_carriers;
      case Quantity::peak_time:
        return history.peak_step * rules_.step_length;
      case Quantity::peak:
        return per_agent(quantity, static_cast<double>(history.peak), agents);
      case Quantity::density_squared:
        return mean_square(p, window, agents);
      case Quantity::domains:
        return per_agent(quantity, clusters.domains.count, agents);
      case Quantity::largest_domain:
        return per_agent(quantity, clusters.domains.largest, agents);
      case Quantity::components:
        return per_agent(quantity, clusters.components.count, agents);
      case Quantity::largest_component:
        return per_agent(quantity, clusters.components.largest, agents);
      default:
        return per_agent(quantity, history.raw(measure, window, censuses_[p], roles_),
                         agents * span_.window());
    }
  }

  std::unique_ptr<Kernel> kernel_;
  std::vector<Epidemic> points_;
  std::vector<Measure> measures_;
  const Epidemic& rules_;  // what all the points have in common
  Roles roles_;
  Span span_;
  std::uint32_t last_step_;

  Recorder* recorder_ = nullptr;
  std::vector<std::size_t> wanted_;
  std::vector<std::size_t> series_;
  std::bitset<64> quantities_;  // those that are wanted
  bool each_step_ = false;      // otherwise the kernel sums the window by itself, which is cheaper
  bool wants_only_final_sizes_ = false;
  bool wants_exact_end_ = false;
  bool wants_squares_ = false;  // which need a census at each step of the window
  bool wants_spread_ = false;
  bool locate_each_step_ = false;
  bool wants_clusters_ = false;
  Detail full_detail_ = Detail::all;

  std::vector<std::size_t> open_;  // the points whose run has not ended
  std::vector<History> histories_;
  std::vector<Census> censuses_;  // the latest
  std::vector<Extent> extents_;
  SiteMeasurements measurements_;
};

}  // namespace

std::unique_ptr<Simulation> observe(std::unique_ptr<Kernel> kernel, std::vector<Epidemic> points,
                                    std::vector<Measure> measures, std::uint8_t immune_label) {
  return std::make_unique<Observer>(std::move(kernel), std::move(points), std::move(measures),
                                    immune_label);
}

bool follows_from_final_sizes(Quantity quantity) {
  using enum Quantity;
  return quantity == susceptible || quantity == density || quantity == immune ||
         quantity == survival || quantity == density_surviving || quantity == spread ||
         quantity == density_squared || quantity == susceptibility || quantity == moment_ratio ||
         quantity == variability;
}

}  // namespace episweep
