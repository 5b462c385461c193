#include "engine/models/kernels/lanes/lanes.hpp"

#include <algorithm>
#include <functional>
#include <vector>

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

template <class Word>
class LaneKernel final : public Kernel {
 public:
  LaneKernel(std::span<const Epidemic> points, std::size_t width)
      : rules_(points.front()),
        width_(width),
        stages_(rules_.cycle.stages),
        sites_(rules_.network.sites),
        ladder_(points.first(width)),
        successes_(ladder_.ranks() * stages_),
        attempts_(std::min(sites_, attempts_per_round)),
        partners_(attempts_.size()),
        armed_(sites_),
        counts_(width) {
    for (std::size_t lane = 0; lane < width; ++lane) {
      set_lane(all_lanes_, lane);
      for (std::size_t s = 0; s < stages_; ++s) {
        const Chance chance(points[lane].cycle.leave[s]);
        if (chance.possible()) set_lane(can_leave_[s], lane);
        for (std::size_t rank = 0; rank < ladder_.ranks() && ladder_.happens(rank, chance);
             ++rank) {
          set_lane(successes_[rank * stages_ + s], lane);
        }
      }
    }
    rows_.reserve(points.size() / width);
    for (std::size_t p = 0; p < points.size(); p += width) rows_.emplace_back(points[p].network);
  }

  void start(ReplicaKey key, bool follow_motion) override {
    key_ = key;
    follow_motion_ = follow_motion && rules_.population.moves();
    population_.draw(rules_.population, rules_.network, key);
    const std::span<const Site> exterminators =
        population_.choose_healthy(rules_.exterminators, key);
    first_exterminators_ = exterminators.size();
    steps_counted_ = 0;
    for (Row<Word>& row : rows_) start_row(row, exterminators);
    merge_armed();
  }

  bool advance(std::uint32_t step, Detail detail) override {
    if (std::all_of(rows_.begin(), rows_.end(), [](const auto& row) { return row.settled; })) {
      return false;
    }
    const StepContext at{key_, step, &rules_, &long_order_};
    if (stages_ == 2) advance_all<2>(at, detail);
    if (stages_ == 3) advance_all<3>(at, detail);
    if (stages_ == 4) advance_all<4>(at, detail);
    return true;
  }

  void count(Detail detail) override {
    const bool everything = detail != Detail::carriers;
    const std::size_t end = everything ? stages_ : rules_.cycle.infectious + 1;
    for (Row<Word>& row : rows_) {
      for (std::size_t s = 1; s < end; ++s) row.stage_counts[s].add(row.in_stage[s]);
      row.killed.census.add(row.killed.so_far);
      row.turned_exterminators.census.add(row.turned_exterminators.so_far);
    }
    ++steps_counted_;
  }

  void collect(std::span<Census> censuses) override {
    for (Row<Word>& row : rows_) {
      const std::span<Census> own = censuses.first(width_);
      std::fill(own.begin(), own.end(), Census{});
      for (std::size_t s = 1; s < stages_; ++s) {
        row.stage_counts[s].collect(counts_);
        for (std::size_t l = 0; l < width_; ++l) own[l].stage[s] = counts_[l];
      }
      row.case_count.collect(counts_);
      for (std::size_t l = 0; l < width_; ++l) own[l].new_cases = counts_[l];
      if (has_exterminators()) {
        row.killed.census.collect(counts_);
        for (std::size_t l = 0; l < width_; ++l) own[l].dead = counts_[l];
        row.turned_exterminators.census.collect(counts_);
        for (std::size_t l = 0; l < width_; ++l) {
          own[l].exterminators = steps_counted_ * first_exterminators_ - counts_[l];
        }
      }
      censuses = censuses.subspan(width_);
    }
    steps_counted_ = 0;
  }

  void locate(std::span<Extent> extents) const override {
    std::fill(extents.begin(), extents.end(), Extent{});
    const Lattice& lattice = *rules_.network.lattice;
    const Row<Word>& row = rows_.front();  // a lattice has no parameter that rows could differ in
    for (Site site = 0; site < sites_; ++site) {
      const Word& infectious = row.in_stage[rules_.cycle.infectious][site];
      if (!any(infectious)) continue;
      const auto distance = static_cast<double>(lattice.squared_distance(site));
      const bool on_edge = lattice.on_edge(site);
      for (std::size_t lane = 0; lane < width_; ++lane) {
        if (has_lane(infectious, lane)) extents[lane].include(distance, on_edge);
      }
    }
  }

  std::uint32_t agents() override {
    return static_cast<std::uint32_t>(population_.agents().size());
  }

  void read_states(std::size_t point, std::span<std::uint8_t> states) override {
    const Row<Word>& row = rows_[point / width_];
    const std::size_t lane = point % width_;
    std::fill(states.begin(), states.end(), empty_site);
    for (const Site site : population_.agents()) {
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
  }

  const Graph& graph(std::size_t point) override { return *rows_[point / width_].graph; }

 private:
  bool has_exterminators() const { return rules_.exterminators > 0; }

  void start_row(Row<Word>& row, std::span<const Site> exterminators) {
    row.graph = &row.network.draw(key_);
    row.live = all_lanes_;
    row.settled = false;

    row.mixing.assign(sites_, Word{});
    for (const Site site : population_.agents()) {
      if (row.graph->degree(site) > 0) row.mixing[site] = all_lanes_;
    }
    for (std::size_t s = 1; s < stages_; ++s) row.in_stage[s].assign(sites_, Word{});
    for (const Site site : population_.first_cases()) {
      row.in_stage[rules_.cycle.infectious][site] = all_lanes_;
    }

    row.dead.assign(has_exterminators() ? sites_ : 0, Word{});
    row.exterminators = row.dead;
    row.armed.assign(sites_, 0);
    for (const Site site : exterminators) {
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

  template <std::size_t stages>
  void advance_all(const StepContext& at, Detail detail) {
    change_all_health<stages>(at, detail);
    const bool moving = rules_.population.moves();
    if (moving) draw_movers(key_, at.step, rules_, movers_);
    const bool reviewing = at.step % review_interval == 0;
    for (Row<Word>& row : rows_) {
      if (row.settled) continue;
      if (reviewing) review(row);
      if (moving) move<stages>(row, at);
    }
    if (has_exterminators() && (moving || reviewing)) merge_armed();
  }

  template <std::size_t stages>
  void change_all_health(const StepContext& at, Detail detail) {
    for (Row<Word>& row : rows_) {
      if (row.settled) continue;
      if (rules_.contact == Contact::per_edge) row.contacts.start(key_, at.step, ladder_);
      if (rules_.update == Update::synchronous) {
        row.was_infectious = row.in_stage[rules_.cycle.infectious];
      }
    }
    if (detail == Detail::all) new_cases_.resize(attempts_.size());
    for (std::uint32_t first = 0; first < sites_; first += attempts_per_round) {
      const auto room = std::span(attempts_).first(std::min(sites_ - first, attempts_per_round));
      const Round<Word> round{
          draw_attempts(key_, at.step, rules_, ladder_, armed_.data(), first, room),
          successes_.data(), partners_.data(), detail == Detail::all ? new_cases_.data() : nullptr};
      for (Row<Word>& row : rows_) {
        if (!row.settled) change_health<stages>(row, round, at);
      }
    }
  }

  template <std::size_t stages>
  void move(Row<Word>& row, const StepContext& at) {
    find_vacancies(row, all_lanes_, was_vacant_);
    move_agents<stages>(row, movers_, at, was_vacant_.data());
    // Where the zombies are gone it matters only to a picture which agents are exterminators.
    if (has_exterminators()) rearm(row, follow_motion_ ? all_lanes_ : row.live);
  }

  void review(Row<Word>& row) {
    Word carriers{};
    Word changing{};
    for (std::size_t s = 1; s < stages_; ++s) {
      Word present{};
      for (const Word& word : row.in_stage[s]) present = present | word;
      if (s <= rules_.cycle.infectious) carriers = carriers | present;
      changing = changing | (present & can_leave_[s]);
    }
    row.live = carriers;
    row.settled = !follow_motion_ && !any(carriers | changing);
    if (has_exterminators() && !rules_.population.moves()) disarm_the_idle(row);
  }

  void merge_armed() {
    std::fill(armed_.begin(), armed_.end(), 0);
    for (const Row<Word>& row : rows_) {
      std::transform(armed_.begin(), armed_.end(), row.armed.begin(), armed_.begin(),
                     std::bit_or{});
    }
  }

  Word all_lanes_{};
  std::array<Word, max_stages> can_leave_{};

  Epidemic rules_;
  std::size_t width_;
  std::size_t stages_;
  Site sites_;
  ChanceLadder ladder_;
  std::vector<Word> successes_;

  ReplicaKey key_;
  bool follow_motion_ = false;
  std::uint64_t first_exterminators_ = 0;
  std::uint64_t steps_counted_ = 0;
  Population population_;
  std::vector<Row<Word>> rows_;

  // Working space.
  std::vector<Attempt> attempts_;
  std::vector<Site> partners_;
  std::vector<std::uint8_t> armed_;  // in any row
  std::vector<Mover> movers_;
  std::vector<Word> new_cases_;
  std::vector<Word> was_vacant_;
  std::vector<std::uint64_t> counts_;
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
  const std::size_t shared_per_site = sizeof(Site) + sizeof(Mover) + word;
  const std::size_t row_per_site = (rules.cycle.stages + 2) * word + 1;
  const double sites = rules.network.sites;
  double bytes = sites * static_cast<double>(shared_per_site);
  for (std::size_t p = 0; p < points.size(); p += width) {
    bytes += network_bytes(points[p].network) + sites * static_cast<double>(row_per_site);
  }
  return bytes;
}

}  // namespace episweep
#endif
