#include "engine/models/kernels/lanes/lanes.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "engine/models/kernels/lanes/clocks.hpp"
#include "engine/network/clusters.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/models/kernels/lanes/lanes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "engine/models/kernels/lanes/health-inl.hpp"
#include "engine/models/kernels/lanes/motion-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {
namespace {

/// Attempts are drawn this many at a time, and then made by one row after another.
constexpr std::uint32_t attempts_per_round = 1U << 14;

/// Steps between looks for lanes and exterminators that have nothing left to do.
constexpr std::uint32_t review_interval = 16;

/// A short cycle gets its transitions in the order of its stages, and one from its last stage.
std::vector<Epidemic> with_short_cycles_in_order(std::span<const Epidemic> points) {
  std::vector<Epidemic> ordered(points.begin(), points.end());
  for (Epidemic& point : ordered) {
    const std::optional<Cycle> cycle = point.table.cycle();
    if (cycle && cycle->stages <= max_short_cycle) point.table = table_of(*cycle);
  }
  return ordered;
}

template <class Word>
class LaneKernel final : public Kernel {
 public:
  LaneKernel(std::span<const Epidemic> points, std::size_t width)
      : lanes_(with_short_cycles_in_order(points.first(width))),
        rules_(lanes_.front()),
        stages_(rules_.table.stages),
        first_kept_(rules_.table.cycle() && stages_ <= max_short_cycle ? 1 : 0),
        carriers_(rules_.table.carriers()),
        infectious_(rules_.table.infectious()),
        sites_(rules_.network.sites),
        ladder_(lanes_),
        columns_(rules_.table.transitions.size()),
        successes_(ladder_.ranks() * columns_),
        attempts_(rules_.is_continuous() ? Clocks::ticks_per_round
                                         : std::min(sites_, attempts_per_round)),
        partners_(attempts_.size()),
        armed_(sites_),
        counts_(width),
        immune_counts_(width) {
    for (std::size_t lane = 0; lane < width; ++lane) add_lane(lane);
    if (rules_.is_continuous()) clocks_.emplace(lanes_, ladder_);
    rows_.reserve(points.size() / width);
    for (std::size_t p = 0; p < points.size(); p += width) {
      rows_.emplace_back(points[p].network, stages_);
    }
  }

  void start(ReplicaKey key, bool follow_motion) override {
    key_ = key;
    follow_motion_ = follow_motion && rules_.moves();
    steps_counted_ = 0;
    for (Row<Word>& row : rows_) {
      row.graph = &row.network.draw(key);
      row.start.draw(rules_, *row.graph, key, most_immune_);
      place_agents(row);
      place_immune(row);
    }
    merge_armed();
    if (clocks_) clocks_->start(*rows_.front().graph, rows_.front().start.agents(), key);
    extinction_times_.assign(clocks_ ? width() : 0, 0);
  }

  bool advance(std::uint32_t step, Detail detail) override {
    if (std::all_of(rows_.begin(), rows_.end(), [](const auto& row) { return row.settled; })) {
      return false;
    }
    const StepContext at{key_, step, &rules_, &long_order_};
    if (detail == Detail::all) new_cases_.resize(attempts_.size());
    if (clocks_) {
      let_time_pass(at, detail);
    } else {
      visit_sites(at, detail);
      end_step(at);
    }
    return true;
  }

  void count(Detail detail) override {
    for (Row<Word>& row : rows_) {
      for (std::size_t s = 0; s < stages_; ++s) {
        const bool wanted = carriers_.has(s) || (s > 0 && detail != Detail::carriers);
        if (wanted) row.stage_counts[s].add(row.in_stage[s]);
      }
      row.killed.census.add(row.killed.so_far);
      row.turned_exterminators.census.add(row.turned_exterminators.so_far);
    }
    ++steps_counted_;
  }

  void collect(std::span<Census> censuses) override {
    const std::size_t lanes = width();
    for (Row<Word>& row : rows_) {
      for (std::size_t s = carriers_.has(0) ? 0 : 1; s < stages_; ++s) {
        row.stage_counts[s].collect(counts_);
        for (std::size_t l = 0; l < lanes; ++l) censuses[l].stage[s] = counts_[l];
      }
      row.case_count.collect(counts_);
      for (std::size_t l = 0; l < lanes; ++l) censuses[l].new_cases = counts_[l];
      for (std::size_t l = 0; l < lanes && most_immune_ > 0; ++l) {
        censuses[l].immune = steps_counted_ * immune_counts_[l];
      }
      if (has_exterminators()) {
        row.killed.census.collect(counts_);
        for (std::size_t l = 0; l < lanes; ++l) censuses[l].dead = counts_[l];
        row.turned_exterminators.census.collect(counts_);
        const std::uint64_t at_first = steps_counted_ * row.start.exterminators().size();
        for (std::size_t l = 0; l < lanes; ++l) censuses[l].exterminators = at_first - counts_[l];
      }
      censuses = censuses.subspan(lanes);
    }
    steps_counted_ = 0;
  }

  void locate(std::span<Extent> extents) const override {
    std::fill(extents.begin(), extents.end(), Extent{});
    const Lattice& lattice = *rules_.network.lattice;
    const Row<Word>& row = rows_.front();  // a lattice has no parameter that rows could differ in
    for (Site site = 0; site < sites_; ++site) {
      Word infectious{};
      for (const std::size_t s : infectious_) infectious = infectious | row.in_stage[s][site];
      if (!any(infectious)) continue;
      const auto distance = static_cast<double>(lattice.squared_distance(site));
      const bool on_edge = lattice.on_edge(site);
      for_each_lane(infectious, [&](std::size_t l) { extents[l].include(distance, on_edge); });
    }
  }

  std::uint32_t agents() override { return rows_.front().start.agent_count(); }

  void read_states(std::size_t point, std::span<std::uint8_t> states) override {
    const Row<Word>& row = rows_[point / width()];
    const std::size_t lane = point % width();
    std::fill(states.begin(), states.end(), empty_site);
    for (const Site site : row.start.agents()) {
      if (row.graph->degree(site) == 0) states[site] = code_of_stage(0);
    }
    const auto mark = [&](const std::vector<Word>& words, std::uint8_t code) {
      for (std::size_t site = 0; site < words.size(); ++site) {
        if (has_lane(words[site], lane)) states[site] = code;
      }
    };
    mark(row.mixing, code_of_stage(0));
    for (std::size_t s = 1; s < stages_; ++s) mark(row.in_stage[s], code_of_stage(s));
    mark(row.dead, dead_code);
    mark(row.exterminators, exterminator_code);
    mark(row.immune, immune_code);
  }

  const Graph& graph(std::size_t point) override { return *rows_[point / width()].graph; }

  double extinction_time(std::size_t point) const override { return extinction_times_[point]; }

 private:
  std::size_t width() const { return lanes_.size(); }
  bool has_exterminators() const { return rules_.exterminators > 0; }

  void add_lane(std::size_t lane) {
    const Epidemic& point = lanes_[lane];
    set_lane(all_lanes_, lane);
    most_immune_ = std::max(most_immune_, point.targeting.immune);
    const std::vector<DrawInterval> intervals = draw_intervals(point);
    for (std::size_t column = 0; column < columns_; ++column) {
      if (intervals[column].empty()) continue;
      const Transition& transition = point.table.transitions[column];
      if (!transition.by) set_lane(can_leave_[transition.from], lane);
      const std::size_t end = ladder_.end_rank(intervals[column].end);
      for (std::size_t rank = ladder_.end_rank(intervals[column].first); rank < end; ++rank) {
        set_lane(successes_[rank * columns_ + column], lane);
      }
    }
  }

  void place_agents(Row<Word>& row) {
    row.live = all_lanes_;
    row.settled = false;
    row.mixing.assign(sites_, Word{});
    for (std::size_t s = first_kept_; s < stages_; ++s) row.in_stage[s].assign(sites_, Word{});
    for (const Site site : row.start.agents()) {
      if (row.graph->degree(site) > 0) row.mixing[site] = all_lanes_;
      if (first_kept_ == 0) row.in_stage[0][site] = all_lanes_;
    }
    for (const Site site : row.start.first_cases()) {
      if (first_kept_ == 0) row.in_stage[0][site] = Word{};
      row.in_stage[rules_.table.start][site] = all_lanes_;
    }
    row.dead.assign(has_exterminators() ? sites_ : 0, Word{});
    row.exterminators = row.dead;
    row.armed.assign(sites_, 0);
    for (const Site site : row.start.exterminators()) {
      row.exterminators[site] = all_lanes_;
      row.armed[site] = 1;
    }

    // An interrupted replica may have left a running census behind.
    for (LaneCounter<Word>& counter : row.stage_counts) counter.clear();
    row.case_count.clear();
    for (EventCounter<Word>* events : {&row.killed, &row.turned_exterminators}) {
      events->so_far.clear();
      events->census.clear();
    }
  }

  /// Each lane's immune are the first of one list. So mark the last of each lane, and go backward.
  void place_immune(Row<Word>& row) {
    if (most_immune_ == 0) return;
    row.immune.assign(sites_, Word{});
    for (std::size_t lane = 0; lane < width(); ++lane) {
      const std::span<const Site> immune = row.start.immune(lanes_[lane].targeting.immune);
      immune_counts_[lane] = immune.size();
      if (!immune.empty()) set_lane(row.immune[immune.back()], lane);
    }
    const std::span<const Site> immune = row.start.immune(most_immune_);
    Word lanes{};
    for (auto site = immune.rbegin(); site != immune.rend(); ++site) {
      row.immune[*site] = lanes = lanes | row.immune[*site];
      row.mixing[*site] = without(row.mixing[*site], lanes);
      if (first_kept_ == 0) row.in_stage[0][*site] = without(all_lanes_, lanes);
    }
  }

  Round<Word> round_of(std::span<const Attempt> attempts, Detail detail) {
    const bool all = detail == Detail::all;
    return {attempts,
            successes_.data(),
            columns_,
            partners_.data(),
            all ? new_cases_.data() : nullptr,
            all && clocks_ ? recoveries_.data() : nullptr};
  }

  /// The changes of health in a step of discrete time.
  void visit_sites(const StepContext& at, Detail detail) {
    for (Row<Word>& row : rows_) {
      if (row.settled) continue;
      if (rules_.contact == Contact::per_edge) row.contacts.start(key_, at.step, ladder_);
      if (rules_.update != Update::synchronous) continue;
      for (const std::size_t s : infectious_) row.was_in_stage[s] = row.in_stage[s];
    }
    for (std::uint32_t first = 0; first < sites_; first += attempts_per_round) {
      check_interrupt(at.step - 1);
      const auto room = std::span(attempts_).first(std::min(sites_ - first, attempts_per_round));
      const Round<Word> round = round_of(
          draw_attempts(key_, at.step, rules_, ladder_, armed_.data(), first, room), detail);
      for (Row<Word>& row : rows_) {
        if (!row.settled) change_health(row, round, at);
      }
    }
  }

  void end_step(const StepContext& at) {
    const bool moving = rules_.moves();
    if (moving) draw_movers(key_, at.step, rules_, movers_);
    const bool reviewing = at.step % review_interval == 0;
    for (Row<Word>& row : rows_) {
      if (row.settled) continue;
      if (reviewing) review(row);
      if (!moving) continue;
      move_row(row, movers_, at, all_lanes_, spare_words_);
      // Where the zombies are gone it matters only to a picture which agents are exterminators.
      if (has_exterminators()) rearm(row, follow_motion_ ? all_lanes_ : row.live);
    }
    if (has_exterminators() && (moving || reviewing)) merge_armed();
  }

  /// A step of continuous time, in which a batch has one row.
  void let_time_pass(const StepContext& at, Detail detail) {
    Row<Word>& row = rows_.front();
    recoveries_.resize(new_cases_.size());
    clocks_->begin_step(at.step);
    while (!clocks_->step_is_over()) {
      check_interrupt(at.step - 1);
      const Round<Word> round = round_of(clocks_->next_round(attempts_, partners_), detail);
      change_health(row, round, at);
      if (round.recoveries) note_last_recoveries(round.attempts.size());
    }
    if (rules_.moves()) relocate(row, clocks_->origins(), spare_words_);
    review(row);
  }

  void note_last_recoveries(std::size_t attempts) {
    Word unseen = all_lanes_;
    for (std::size_t n = attempts; n-- > 0;) {
      const Word latest = recoveries_[n] & unseen;
      if (!any(latest)) continue;
      const double time = clocks_->time_of(attempts_[n]);
      for_each_lane(latest, [&](std::size_t lane) { extinction_times_[lane] = time; });
      unseen = unseen ^ latest;
    }
  }

  void review(Row<Word>& row) {
    Word carriers{};
    Word changing{};
    for (std::size_t s = first_kept_; s < stages_; ++s) {
      Word present{};
      for (const Word& word : row.in_stage[s]) present = present | word;
      if (carriers_.has(s)) carriers = carriers | present;
      changing = changing | (present & can_leave_[s]);
    }
    row.live = carriers;
    row.settled = !follow_motion_ && !any(carriers | changing);
    if (has_exterminators() && !rules_.moves()) disarm_the_idle(row);
  }

  void merge_armed() {
    std::fill(armed_.begin(), armed_.end(), 0);
    for (const Row<Word>& row : rows_) {
      std::transform(armed_.begin(), armed_.end(), row.armed.begin(), armed_.begin(),
                     std::bit_or{});
    }
  }

  Word all_lanes_{};
  std::array<Word, max_stages> can_leave_{};  // without a contact
  std::vector<Epidemic> lanes_;
  const Epidemic& rules_;  // what they have in common
  std::size_t stages_;
  std::size_t first_kept_;  // the first stage that has words
  StageSet carriers_, infectious_;
  Site sites_;
  double most_immune_ = 0;
  ChanceLadder ladder_;
  std::size_t columns_;
  std::vector<Word> successes_;
  std::optional<Clocks> clocks_;  // in continuous time

  ReplicaKey key_;
  bool follow_motion_ = false;
  std::uint64_t steps_counted_ = 0;
  std::vector<Row<Word>> rows_;
  std::vector<double> extinction_times_;

  // Working space.
  std::vector<Attempt> attempts_;
  std::vector<Site> partners_;
  std::vector<std::uint8_t> armed_;  // in any row
  std::vector<Mover> movers_;
  std::vector<Word> new_cases_, recoveries_, spare_words_;
  std::vector<std::uint64_t> counts_;
  std::vector<std::uint64_t> immune_counts_;
  LongOrder long_order_;
};

std::unique_ptr<Kernel> make_for_target(std::span<const Epidemic> points, std::size_t width) {
  if (width <= 8) return std::make_unique<LaneKernel<Narrow<std::uint8_t>>>(points, width);
  if (width <= 64) return std::make_unique<LaneKernel<Narrow<std::uint64_t>>>(points, width);
  return std::make_unique<LaneKernel<Wide<std::uint64_t, max_lanes / 64>>>(points, width);
}

}  // namespace
}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep {

HWY_EXPORT(make_for_target);

std::unique_ptr<Kernel> make_lane_kernel(std::span<const Epidemic> points, std::size_t width) {
  return HWY_DYNAMIC_DISPATCH(make_for_target)(points, width);
}

double lane_kernel_bytes(std::span<const Epidemic> points, std::size_t width) {
  const Epidemic& rules = points.front();
  const std::size_t narrow_word = width <= 8 ? 1 : 8;
  const std::size_t word = width <= 64 ? narrow_word : max_lanes / 8;
  const Table& table = rules.table;
  const std::size_t copies = table.cycle() ? 2 : 1 + table.stages;  // for synchronous steps, mostly
  const std::size_t shared_per_site = sizeof(Mover) + word;
  const std::size_t row_per_site = (table.stages + copies) * word + sizeof(Site) + 1;
  const std::size_t successes = width * table.transitions.size() * table.transitions.size() * word;

  const double sites = rules.network.sites;
  double bytes = sites * static_cast<double>(shared_per_site) + static_cast<double>(successes);
  if (rules.is_continuous()) bytes += Clocks::bytes(rules);
  for (std::size_t p = 0; p < points.size(); p += width) {
    bytes += network_bytes(points[p].network) + sites * static_cast<double>(row_per_site);
  }
  return bytes;
}

}  // namespace episweep
#endif
