#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "engine/models/kernels/events/events.hpp"
#include "engine/models/kernels/events/first_passage.hpp"
#include "engine/models/kernels/events/invasion.hpp"
#include "engine/models/kernels/events/turn_kernel.hpp"

namespace episweep {
namespace {

__extension__ using Int128 = __int128;

/// The kernel looks at every link of every case. Beyond this many, single events are cheaper.
constexpr double most_contacts = 256;

constexpr std::uint32_t no_step = std::numeric_limits<std::uint32_t>::max();

/// The changes are tabulated for up to this many steps at a time.
constexpr std::uint32_t steps_at_once = 1U << 14;

CourseRates rates_of(const Epidemic& point) {
  const Cycle cycle = point.table.cycle().value();
  return {.b = cycle.leave[0],
          .c = cycle.leave[cycle.infectious],
          .latent = cycle.infectious == 2,
          .incubation = cycle.leave[1]};
}

/// Finds a point's whole outbreak when its turn comes, and then reads the steps off it.
class PercolationKernel final : public TurnKernel {
 public:
  explicit PercolationKernel(std::span<const Epidemic> batch)
      : TurnKernel(batch), ill_(rules().table.start) {
    for (const Epidemic& point : points) {
      rates_.push_back(rates_of(point));
      levels_.push_back(rates_.back().level());
    }
    std::sort(levels_.begin(), levels_.end());
    levels_.erase(std::unique(levels_.begin(), levels_.end()), levels_.end());
    for (const CourseRates& rates : rates_) {
      level_of_point_.push_back(std::lower_bound(levels_.begin(), levels_.end(), rates.level()) -
                                levels_.begin());
    }
  }

  bool find_final_sizes(std::span<Census> censuses) override {
    if (!invasion_) invasion_.emplace(levels_, rules().network.sites);
    if (!initial.is_sparse()) invasion_->set_open(background_);
    const std::span<const std::uint32_t> sizes =
        invasion_->run(links, key, initial.first_cases(), [this] { check_interrupt(); });
    const std::uint64_t immune = first_census().immune;
    for (std::size_t p = 0; p < points.size(); ++p) {
      std::fill_n(censuses[p].stage.begin(), ill_ + 1, 0);
      censuses[p].stage[ill_ + 1] = sizes[level_of_point_[p]];
      censuses[p].immune = immune;
    }
    return true;
  }

  bool advance(std::uint32_t step, Detail /*detail*/) override {
    present.new_cases = 0;
    if (step > last_change_) return false;
    move_to(step);
    const Changes& changes = changes_[step - first_tabulated_];
    present.new_cases = changes.infections;
    const auto pass_on = [&](std::size_t stage, std::uint32_t agents) {
      present.stage[stage] -= agents;
      present.stage[stage + 1] += agents;
    };
    pass_on(0, changes.infections);
    if (ill_ == 2) pass_on(1, changes.onsets);
    pass_on(ill_, changes.recoveries);
    return true;
  }

  void locate(std::span<Extent> extents) const override {
    extents[current] = {static_cast<double>(squared_distance_), on_edge_ > 0};
  }

  void read_states(std::size_t /*point*/, std::span<std::uint8_t> states) override {
    write_background(states);
    for (const Case& one : cases_) {
      if (one.infection <= step_) states[one.site] = code_of_stage(1);
      if (one.onset <= step_) states[one.site] = code_of_stage(ill_);
      if (one.recovery <= step_) states[one.site] = code_of_stage(ill_ + 1);
    }
  }

 private:
  /// A course, as the steps in which its events fall.
  struct Case {
    Site site;
    std::uint32_t infection, onset, recovery;
  };

  /// What happens in one step.
  struct Changes {
    std::uint32_t infections = 0, onsets = 0, recoveries = 0;
    std::int32_t on_edge = 0;     ///< of the infectious
    Int128 squared_distance = 0;  ///< likewise; an integer, since it is added and taken away again
  };

  void begin_replica(bool /*new_graph*/) override {
    passage_is_open_ = initial.is_sparse();
    if (initial.is_sparse()) return;
    background_.resize(rules().network.sites);
    write_background(background_);
  }

  void begin_turn() override {
    if (!passage_) passage_.emplace(rules().network.sites);
    if (!passage_is_open_) passage_->set_open(background_);
    passage_is_open_ = true;

    const double last_step = rules().steps.value_or(static_cast<std::uint32_t>(max_steps));
    passage_->run(links, key, initial.first_cases(), rates_[current],
                  last_step * rules().step_length, [this] { check_interrupt(); });
    list_cases(last_step);

    on_edge_ = 0;
    squared_distance_ = 0;
    first_tabulated_ = 0;
    changes_.clear();
    move_to(0);
  }

  void list_cases(double last_step) {
    const double per_time = 1 / rules().step_length;
    std::uint32_t last_change = 0;
    const auto step_of = [&](double time) {
      const double steps = time * per_time;
      if (steps >= last_step && time > 0) return no_step;
      const std::uint32_t step = static_cast<std::uint32_t>(steps) + (time > 0 ? 1 : 0);
      last_change = std::max(last_change, step);
      return step;
    };
    cases_.clear();
    while (cases_.size() < passage_->cases()) {
      for (const auto& [site, infection, onset, recovery] : passage_->courses(cases_.size())) {
        cases_.push_back({site, step_of(infection), step_of(onset), step_of(recovery)});
        last_recovery = std::max(last_recovery, recovery);
      }
    }
    last_change_ = last_change;
  }

  void move_to(std::uint32_t step) {
    step_ = step;
    if (step - first_tabulated_ >= changes_.size()) tabulate_from(step);
    on_edge_ += changes_[step - first_tabulated_].on_edge;
    squared_distance_ += changes_[step - first_tabulated_].squared_distance;
  }

  void tabulate_from(std::uint32_t first) {
    const std::uint32_t size = std::min(last_change_ + 1 - first, steps_at_once);
    first_tabulated_ = first;
    changes_.assign(size + 1, {});
    const auto at = [&](std::uint32_t step) -> Changes& {
      return changes_[std::min(step - first, size)];  // the spare one takes all other steps
    };
    for (const Case& one : cases_) {
      ++at(one.infection).infections;
      ++at(one.onset).onsets;
      ++at(one.recovery).recoveries;
    }
    if (const std::optional<Lattice>& lattice = rules().network.lattice) {
      for (const Case& one : cases_) {
        const Int128 distance = lattice->squared_distance(one.site);
        const int on_edge = lattice->on_edge(one.site) ? 1 : 0;
        at(one.onset).squared_distance += distance;
        at(one.onset).on_edge += on_edge;
        at(one.recovery).squared_distance -= distance;
        at(one.recovery).on_edge -= on_edge;
      }
    }
    changes_.pop_back();
  }

  std::size_t ill_;  // the infectious stage
  std::vector<CourseRates> rates_;
  std::vector<double> levels_;
  std::vector<std::size_t> level_of_point_;

  // Each is made when it is first needed.
  std::optional<Invasion> invasion_;
  std::optional<FirstPassage> passage_;
  bool passage_is_open_ = false;  // it knows this replica's empty sites and immune agents
  std::vector<std::uint8_t> background_;

  std::vector<Case> cases_;
  std::uint32_t last_change_ = 0;
  std::uint32_t step_ = 0;
  std::uint32_t first_tabulated_ = 0;
  std::vector<Changes> changes_;
  std::int32_t on_edge_ = 0;
  Int128 squared_distance_ = 0;
};

}  // namespace

bool percolates(const Epidemic& point) {
  const std::optional<Cycle> cycle = point.table.cycle();
  if (!cycle || cycle->infectious > 2 || point.moves()) return false;
  const std::size_t last = std::min(cycle->infectious + 1, cycle->stages - 1);
  return cycle->leave[last] == 0 && contacts_per_site(point) <= most_contacts;
}

std::unique_ptr<Kernel> make_percolation_kernel(std::span<const Epidemic> points) {
  return std::make_unique<PercolationKernel>(points);
}

double percolation_kernel_bytes(const Epidemic& point) {
  // A time and a level for each site, and the lists of an outbreak that reaches them all.
  constexpr double per_site = 72;
  return network_bytes(point.network) + per_site * point.network.sites;
}

}  // namespace episweep
