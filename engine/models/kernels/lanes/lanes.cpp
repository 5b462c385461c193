#include "engine/models/kernels/lanes/lanes.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "engine/models/kernels/lanes/along_sites.hpp"
#include "engine/models/kernels/lanes/clocks.hpp"
#include "engine/network/clusters.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/models/kernels/lanes/lanes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "engine/models/kernels/lanes/health-inl.hpp"
#include "engine/models/kernels/lanes/motion-inl.hpp"
#include "engine/models/kernels/lanes/placement-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {
namespace {

/// Attempts are drawn this many at a time, and then made by one stack after another.
constexpr std::uint32_t attempts_per_round = 1U << 14;

/// Steps between looks for lanes and exterminators that have nothing left to do.
constexpr std::uint32_t review_interval = 16;

template <class Word>
class LaneKernel final : public Kernel {
 public:
  LaneKernel(std::span<const Epidemic> points, std::size_t width)
      : layout_(points, width),
        rules_(layout_.rules),
        ladder_(layout_.lanes),
        columns_(rules_.table.transitions.size()),
        successes_(ladder_.ranks() * columns_),
        possible_(ladder_.ranks()),
        placement_(layout_),
        attempts_(rules_.is_continuous() ? Clocks::ticks_per_round
                                         : std::min(layout_.sites, attempts_per_round)),
        partners_(attempts_.size() * layout_.depth),
        counts_(width) {
    for (std::size_t lane = 0; lane < width; ++lane) add_lane(lane);
    const std::size_t rows = points.size() / width;
    if (rules_.is_continuous()) clocks_.emplace(layout_.lanes, ladder_);
    if (AlongSites::suits(layout_, rows)) along_sites_.emplace(layout_);

    rows_.reserve(rows);
    for (std::size_t r = 0; r < rows; ++r) rows_.emplace_back(points[r * width]);
    for (std::span<Row<Word>> left = rows_; !left.empty();) {
      const std::size_t depth = depth_within(std::min(left.size(), layout_.depth));
      stacks_.push_back({.rows = left.first(depth)});
      left = left.subspan(depth);
    }
  }

  void start(ReplicaKey key, bool follow_motion) override {
    key_ = key;
    follow_motion_ = follow_motion && layout_.moves;
    steps_counted_ = 0;
    for (Stack<Word>& stack : stacks_) {
      std::array<const Graph*, max_depth> graphs{};
      for (std::size_t r = 0; r < stack.depth(); ++r) graphs[r] = start_row(stack.rows[r]);
      if (stack.depth() > 1) {
        stack.interleaved.assign_interleaved(std::span(graphs).first(stack.depth()));
      }
      placement_.place(stack, key);
      stack.settled = false;
    }
    merge_armed();
    if (clocks_) clocks_->start(*rows_.front().graph, placement_.start(), key);
    extinction_times_.assign(clocks_ ? width() : 0, 0);
  }

  bool advance(std::uint32_t step, Detail detail) override {
    if (std::all_of(stacks_.begin(), stacks_.end(), [](const auto& one) { return one.settled; })) {
      return false;
    }
    const StepContext at{key_, step, &rules_, &long_order_};
    if (detail == Detail::all) new_cases_.resize(partners_.size());
    if (clocks_) {
      let_time_pass(at, detail);
    } else {
      visit_sites(at, detail);
      end_step(at);
    }
    return true;
  }

  void count(Detail detail) override {
    for (Stack<Word>& stack : stacks_) {
      for (std::size_t s = 0; s < layout_.stages; ++s) {
        if (!layout_.carriers.has(s) && (s == 0 || detail == Detail::carriers)) continue;
        const std::span<const Word> words = members(stack, s);
        for (std::size_t r = 0; r < stack.depth(); ++r) {
          stack.rows[r].stage_counts[s].add(words.subspan(r), stack.depth());
        }
      }
    }
    for (Row<Word>& row : rows_) {
      row.killed.census.add(row.killed.so_far);
      row.turned_exterminators.census.add(row.turned_exterminators.so_far);
    }
    ++steps_counted_;
  }

  void collect(std::span<Census> censuses) override {
    const std::size_t lanes = width();
    for (Row<Word>& row : rows_) {
      for (std::size_t s = layout_.carriers.has(0) ? 0 : 1; s < layout_.stages; ++s) {
        row.stage_counts[s].collect(counts_);
        for (std::size_t l = 0; l < lanes; ++l) censuses[l].stage[s] = counts_[l];
      }
      row.case_count.collect(counts_);
      for (std::size_t l = 0; l < lanes; ++l) censuses[l].new_cases = counts_[l];
      for (std::size_t l = 0; l < lanes && layout_.has_immune; ++l) {
        censuses[l].immune = steps_counted_ * placement_.counts(l).immune;
      }
      if (layout_.has_exterminators) {
        row.killed.census.collect(counts_);
        for (std::size_t l = 0; l < lanes; ++l) censuses[l].dead = counts_[l];
        row.turned_exterminators.census.collect(counts_);
        for (std::size_t l = 0; l < lanes; ++l) {
          const std::uint64_t at_first = steps_counted_ * placement_.counts(l).exterminators;
          censuses[l].exterminators = at_first - counts_[l];
        }
      }
      censuses = censuses.subspan(lanes);
    }
    steps_counted_ = 0;
  }

  void locate(std::span<Extent> extents) const override {
    std::fill(extents.begin(), extents.end(), Extent{});
    const Lattice& lattice = *rules_.network.lattice;
    const Stack<Word>& stack = stacks_.front();  // a batch on a lattice has one row
    for (Site site = 0; site < layout_.sites; ++site) {
      const Word infectious = lanes_in(layout_.infectious, stack, site);
      if (!any(infectious)) continue;
      const auto distance = static_cast<double>(lattice.squared_distance(site));
      const bool on_edge = lattice.on_edge(site);
      for_each_lane(infectious, [&](std::size_t l) { extents[l].include(distance, on_edge); });
    }
  }

  std::uint32_t agents(std::size_t point) override {
    return static_cast<std::uint32_t>(placement_.counts(point % width()).agents);
  }

  void read_states(std::size_t point, std::span<std::uint8_t> states) override {
    const Stack<Word>* stack = stacks_.data();
    std::size_t r = point / width();
    while (r >= stack->depth()) r -= stack++->depth();
    const std::size_t lane = point % width();

    std::fill(states.begin(), states.end(), empty_site);
    placement_.mark_isolated(graph(point), lane, states);
    const auto mark = [&](const Words<Word>& words, std::uint8_t code) {
      for (std::size_t site = 0, at = r; at < words.size(); ++site, at += stack->depth()) {
        if (has_lane(words[at], lane)) states[site] = code;
      }
    };
    mark(stack->mixing, code_of_stage(0));
    for (std::size_t s = 1; s < layout_.stages; ++s) mark(stack->in_stage[s], code_of_stage(s));
    mark(stack->dead, dead_code);
    mark(stack->exterminators, exterminator_code);
    mark(stack->immune, immune_code);
  }

  const Graph& graph(std::size_t point) override { return *rows_[point / width()].graph; }

  double extinction_time(std::size_t point) const override { return extinction_times_[point]; }

 private:
  std::size_t width() const { return layout_.lanes.size(); }

  void add_lane(std::size_t lane) {
    const Epidemic& point = layout_.lanes[lane];
    set_lane(all_lanes_, lane);
    if (Chance(point.population.dilution).possible()) set_lane(diluted_lanes_, lane);
    const std::vector<DrawInterval> intervals = draw_intervals(point);
    for (std::size_t column = 0; column < columns_; ++column) {
      if (intervals[column].empty()) continue;
      const Transition& transition = point.table.transitions[column];
      if (!transition.by) set_lane(can_leave_[transition.from], lane);
      const std::size_t end = ladder_.end_rank(intervals[column].end);
      for (std::size_t rank = ladder_.end_rank(intervals[column].first); rank < end; ++rank) {
        set_lane(successes_[rank * columns_ + column], lane);
        possible_[rank] |= std::uint64_t{1} << column;
      }
      if (transition.by && rules_.contact == Contact::per_edge && !rules_.is_continuous()) {
        for (std::uint64_t& columns : possible_)
          columns |= std::uint64_t{1} << column;  // the links have draws of their own
      }
    }
  }

  const Graph* start_row(Row<Word>& row) {
    row.live = row.changing = all_lanes_;
    // An interrupted replica may have left a running census behind.
    for (LaneCounter<Word>& counter : row.stage_counts) counter.clear();
    row.case_count.clear();
    for (EventCounter<Word>* events : {&row.killed, &row.turned_exterminators}) {
      events->so_far.clear();
      events->census.clear();
    }
    return row.graph = &row.network.draw(key_);
  }

  static Word lanes_in(StageSet stages, const Stack<Word>& stack, Site site) {
    Word lanes{};
    for (const std::size_t s : stages) lanes = lanes | stack.in_stage[s][site];
    return lanes;
  }

  /// The words of a stage. Unless that is stage 0, those that are left out are blank.
  std::span<const Word> members(const Stack<Word>& stack, std::size_t stage) {
    if (!stack.frontier.is_kept()) return stack.in_stage[stage];
    spare_words_.clear();
    for (const Site site : stack.frontier.reached())
      spare_words_.push_back(stack.in_stage[stage][site]);
    return spare_words_;
  }

  Round<Word> round_of(std::span<const Attempt> attempts, Detail detail) {
    const bool all = detail == Detail::all;
    return {attempts,
            successes_.data(),
            columns_,
            possible_.data(),
            partners_.data(),
            all ? new_cases_.data() : nullptr,
            all && clocks_ ? recoveries_.data() : nullptr,
            layout_.outgrows_cache};
  }

  /// The changes of health in a step of discrete time.
  void visit_sites(const StepContext& at, Detail detail) {
    in_full_.clear();
    for (Stack<Word>& stack : stacks_) {
      if (stack.settled) continue;
      if (stack.frontier.is_kept()) list_visits(stack);
      if (stack.frontier.is_kept()) {
        visit_frontier(stack, at, detail);
        continue;
      }
      in_full_.push_back(&stack);
      if (rules_.contact == Contact::per_edge) stack.contacts.start(key_, at.step, ladder_);
      if (rules_.update != Update::synchronous) continue;
      for (const std::size_t s : layout_.infectious) stack.was_in_stage[s] = stack.in_stage[s];
    }

    for (Site first = 0; first < layout_.sites && !in_full_.empty(); first += attempts_per_round) {
      check_interrupt(at.step - 1);
      const Site count = std::min(layout_.sites - first, attempts_per_round);
      if (along_sites_) {
        visit_along_sites(first, count, at, detail);
        continue;
      }
      const Round<Word> round = round_of(draw_attempts(key_, at.step, rules_, ladder_, armed_,
                                                       first, std::span(attempts_).first(count)),
                                         detail);
      for (Stack<Word>* stack : in_full_) change_health(*stack, round, at);
    }
  }

  void list_visits(Stack<Word>& stack) const {
    stack.frontier.clear_visits();
    for (const Site site : stack.frontier.reached()) {
      Word leaving{};
      for (std::size_t s = 1; s < layout_.stages; ++s) {
        leaving = leaving | (stack.in_stage[s][site] & can_leave_[s]);
        if (layout_.infectious.has(s)) stack.was_in_stage[s][site] = stack.in_stage[s][site];
      }
      if (any(leaving)) stack.frontier.visit(site);
      if (any(lanes_in(layout_.infectious, stack, site))) {
        stack.frontier.visit_around(site, stack.graph());
      }
    }
  }

  void visit_frontier(Stack<Word>& stack, const StepContext& at, Detail detail) {
    for (std::span<const Site> left = stack.frontier.visits(); !left.empty();) {
      const std::span<const Site> sites = left.first(std::min(left.size(), attempts_.size()));
      left = left.subspan(sites.size());
      if (rules_.contact == Contact::per_edge) {
        stack.contacts.start_at(sites, stack.graph(), key_, at.step, ladder_);
      }
      const auto attempts = draw_attempts_at(sites, key_, at.step, ladder_, attempts_);
      change_health(stack, round_of(attempts, detail), at);
    }
    const StageSet later_stages = StageSet::first(layout_.stages).without(0);
    for (const Site site : stack.frontier.visits()) {
      if (any(lanes_in(later_stages, stack, site))) stack.frontier.reach(site);
    }
  }

  void visit_along_sites(Site first, Site count, const StepContext& at, Detail detail) {
    Stack<Word>& stack = stacks_.front();
    const auto bytes = [](Words<Word>& words) {
      return reinterpret_cast<std::uint8_t*>(words.data());
    };
    AlongSites::Words words{bytes(stack.mixing),
                            bytes(stack.was_in_stage[rules_.table.start]),
                            {},
                            detail == Detail::all ? bytes(new_cases_) : nullptr};
    for (std::size_t s = 1; s < layout_.stages; ++s) words.in_stage[s] = bytes(stack.in_stage[s]);
    along_sites_->visit(words, stack.graph(), key_, at.step, first, first + count);
    if (words.new_cases) rows_.front().case_count.add(std::span(new_cases_).first(count));
  }

  void end_step(const StepContext& at) {
    const bool reviewing = at.step % review_interval == 0;
    std::optional<Chance> drawn;  // the mobility that `movers_` are for
    for (Stack<Word>& stack : stacks_) {
      if (stack.settled) continue;
      if (reviewing) review(stack);
      if (!moves(stack)) continue;
      const Row<Word>& row = stack.rows.front();
      if (drawn != row.mobility) draw_movers(key_, at.step, layout_.sites, row.mobility, movers_);
      drawn = row.mobility;
      // Where nothing changes any more, it matters only to a picture where the agents are.
      const Word lanes = diluted_lanes_ & (follow_motion_ ? all_lanes_ : row.changing);
      move_all(stack, movers_, at, lanes, spare_words_);
      rearm(stack, follow_motion_ ? all_lanes_ : row.live);
    }
    if (layout_.moves || reviewing) merge_armed();
  }

  bool moves(const Stack<Word>& stack) const {
    return layout_.moves && (clocks_ || stack.rows.front().mobility.possible());
  }

  /// A step of continuous time, in which a batch has one row.
  void let_time_pass(const StepContext& at, Detail detail) {
    Stack<Word>& stack = stacks_.front();
    recoveries_.resize(new_cases_.size());
    clocks_->begin_step(at.step);
    while (!clocks_->step_is_over()) {
      check_interrupt(at.step - 1);
      const Round<Word> round = round_of(clocks_->next_round(attempts_, partners_), detail);
      change_health(stack, round, at);
      if (round.recoveries) note_last_recoveries(round.attempts.size());
    }
    if (layout_.moves) relocate(stack, clocks_->origins(), spare_words_);
    review(stack);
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

  void review(Stack<Word>& stack) {
    for (Row<Word>& row : stack.rows) row.live = row.changing = Word{};
    stack.settled = !follow_motion_;
    for (std::size_t s = layout_.first_kept; s < layout_.stages; ++s) {
      const std::span<const Word> words = members(stack, s);
      for (std::size_t r = 0, depth = stack.depth(); r < depth; ++r) {
        Word present{};
        for (std::size_t at = r; at < words.size(); at += depth) present = present | words[at];
        Row<Word>& row = stack.rows[r];
        if (layout_.carriers.has(s)) row.live = row.live | present;
        row.changing = row.changing | row.live | (present & can_leave_[s]);
        stack.settled = stack.settled && !any(row.changing);
      }
    }
    if (!moves(stack)) disarm_the_idle(stack);
  }

  void merge_armed() {
    armed_.assign(stacks_.front().armed.size(), 0);
    for (const Stack<Word>& stack : stacks_) {
      std::transform(armed_.begin(), armed_.end(), stack.armed.begin(), armed_.begin(),
                     [](std::uint8_t so_far, std::uint8_t rows) { return (so_far | rows) != 0; });
    }
  }

  Word all_lanes_{}, diluted_lanes_{};
  std::array<Word, max_stages> can_leave_{};  // without a contact
  LaneLayout layout_;
  const Epidemic& rules_;
  ChanceLadder ladder_;
  std::size_t columns_;
  std::vector<Word> successes_;
  std::vector<std::uint64_t> possible_;
  std::optional<Clocks> clocks_;  // in continuous time
  std::optional<AlongSites> along_sites_;

  ReplicaKey key_;
  bool follow_motion_ = false;
  std::uint64_t steps_counted_ = 0;
  std::vector<Row<Word>> rows_;
  std::vector<Stack<Word>> stacks_;
  std::vector<double> extinction_times_;

  // Working space.
  Placement<Word> placement_;
  std::vector<Stack<Word>*> in_full_;  // those that visit every site in this step
  std::vector<Attempt> attempts_;
  std::vector<Site> partners_;
  std::vector<std::uint8_t> armed_;  // in any stack
  std::vector<Mover> movers_;
  Words<Word> new_cases_, recoveries_, spare_words_;
  std::vector<std::uint64_t> counts_;
  LongOrder long_order_;
};

std::unique_ptr<Kernel> make_for_target(std::span<const Epidemic> points, std::size_t width) {
  const std::size_t bytes = word_bytes(width);
  if (bytes == 1) return std::make_unique<LaneKernel<Narrow<std::uint8_t>>>(points, width);
  if (bytes == 8) return std::make_unique<LaneKernel<Narrow<std::uint64_t>>>(points, width);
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
  const LaneLayout layout(points, width);
  const Epidemic& rules = points.front();
  const std::size_t word = word_bytes(width);
  const Table& table = rules.table;
  const std::size_t copies = table.cycle() ? 2 : 1 + table.stages;  // for synchronous steps, mostly
  const std::size_t shared_per_site = sizeof(Mover) + word;
  const std::size_t row_per_site = (table.stages + copies) * word + sizeof(Site) + 1;
  const std::size_t successes = width * table.transitions.size() * table.transitions.size() * word;

  const double sites = rules.network.sites;
  double bytes = sites * static_cast<double>(shared_per_site) + static_cast<double>(successes);
  if (rules.is_continuous()) bytes += Clocks::bytes(rules);
  for (std::size_t p = 0; p < points.size(); p += width) {
    const double stacked = layout.depth > 1 ? graph_bytes(points[p].network) : 0;
    bytes += network_bytes(points[p].network) + stacked + sites * static_cast<double>(row_per_site);
  }
  return bytes;
}

}  // namespace episweep
#endif
