#include "engine/models/kernels/lanes/lanes.hpp"

#include <algorithm>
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

    for (Row<Word>& row : rows_) {
      row.graph = &row.network.draw(key);
      row.live = all_lanes_;
      row.settled = false;
      row.stage.assign(sites_ * stages_, Word{});
      for (const Site site : population_.healthy()) row.stage[site * stages_] = all_lanes_;
      for (const Site site : population_.first_cases()) {
        row.stage[site * stages_ + rules_.cycle.infectious] = all_lanes_;
      }
      row.vacant.assign(rules_.population.moves() ? sites_ : 0, all_lanes_);
      if (!row.vacant.empty()) {
        for (const Site site : population_.agents()) row.vacant[site] = Word{};
      }
      row.exterminators.assign(has_exterminators() ? sites_ : 0, Word{});
      row.armed.assign(sites_, 0);
      for (const Site site : exterminators) {
        row.exterminators[site] = all_lanes_;
        row.armed[site] = 1;
      }
    }
    // An interrupted replica may have left counts behind.
    std::vector<Census> discarded(counted_ ? rows_.size() * width_ : 0);
    if (counted_) collect(discarded);
  }

  bool advance(std::uint32_t step, Detail detail) override {
    if (std::all_of(rows_.begin(), rows_.end(), [](const auto& row) { return row.settled; })) {
      return false;
    }
    const StepContext at{key_, step, &rules_, &long_order_};
    counted_ = counted_ || detail == Detail::all;
    if (stages_ == 2) advance_all<2>(at, detail);
    if (stages_ == 3) advance_all<3>(at, detail);
    if (stages_ == 4) advance_all<4>(at, detail);
    return true;
  }

  void count(Detail detail) override {
    counted_ = true;
    const bool all = detail != Detail::carriers;
    const std::size_t first = all && has_exterminators() ? 0 : 1;
    const std::size_t end = all ? stages_ : rules_.cycle.infectious + 1;
    for (Row<Word>& row : rows_) {
      for (std::size_t s = first; s < end; ++s) {
        row.stage_counts[s].add(&row.stage[s], stages_, sites_);
      }
      if (first == 0) row.exterminator_count.add(row.exterminators.data(), 1, sites_);
    }
    if (first == 0) agents_counted_ += population_.agents().size();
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
      if (agents_counted_ > 0) {
        row.stage_counts[0].collect(counts_);
        for (std::size_t l = 0; l < width_; ++l) {
          own[l].dead = agents_counted_ - counts_[l] - own[l].stage[1];
        }
        row.exterminator_count.collect(counts_);
        for (std::size_t l = 0; l < width_; ++l) own[l].exterminators = counts_[l];
      }
      censuses = censuses.subspan(width_);
    }
    agents_counted_ = 0;
    counted_ = false;
  }

  void locate(std::span<Extent> extents) const override {
    std::fill(extents.begin(), extents.end(), Extent{});
    const Lattice& lattice = *rules_.network.lattice;
    const Row<Word>& row = rows_.front();  // a lattice has no parameter that rows could differ in
    for (Site site = 0; site < sites_; ++site) {
      const Word& infectious = row.stage[site * stages_ + rules_.cycle.infectious];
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
    std::fill(states.begin(), states.end(), row.vacant.empty() ? empty_site : dead_code);
    for (const Site site : population_.agents()) states[site] = dead_code;
    for (Site site = 0; site < sites_; ++site) {
      for (std::size_t s = 0; s < stages_; ++s) {
        if (has_lane(row.stage[site * stages_ + s], lane)) states[site] = code_of_stage(s);
      }
      if (!row.vacant.empty() && has_lane(row.vacant[site], lane)) states[site] = empty_site;
      if (has_exterminators() && has_lane(row.exterminators[site], lane)) {
        states[site] = exterminator_code;
      }
    }
  }

  const Graph& graph(std::size_t point) override { return *rows_[point / width_].graph; }

 private:
  bool has_exterminators() const { return rules_.exterminators > 0; }

  template <std::size_t stages>
  void advance_all(const StepContext& at, Detail detail) {
    for (Row<Word>& row : rows_) {
      if (!row.settled) begin_step(row, at.step);
    }
    new_cases_.resize(detail == Detail::all ? attempts_.size() : 0);
    for (std::uint32_t first = 0; first < sites_; first += attempts_per_round) {
      const auto attempts =
          std::span(attempts_).first(std::min(sites_ - first, attempts_per_round));
      draw_attempts(key_, at.step, rules_, ladder_, first, attempts);
      const Round<Word> round{attempts, first, &ladder_, successes_.data(),
                              new_cases_.empty() ? nullptr : new_cases_.data()};
      for (Row<Word>& row : rows_) {
        if (row.settled) continue;
        change_health<stages>(row, round, at);
        if (round.new_cases) row.case_count.add(round.new_cases, 1, attempts.size());
      }
    }

    const bool moving = rules_.population.moves();
    if (moving) draw_movers(key_, at.step, rules_, movers_);
    const bool reviewing = at.step % review_interval == 0;
    for (Row<Word>& row : rows_) {
      if (row.settled) continue;
      if (moving) move<stages>(row, at);
      if (reviewing) review(row);
      if (has_exterminators() && (moving || reviewing)) review_exterminators(row, moving);
    }
  }

  void begin_step(Row<Word>& row, std::uint32_t step) {
    if (rules_.contact == Contact::per_edge) row.contacts.emplace(key_, Purpose::contact, step);
    if (rules_.update == Update::synchronous) {
      row.was_infectious.resize(sites_);
      for (Site site = 0; site < sites_; ++site) {
        row.was_infectious[site] = row.stage[site * stages_ + rules_.cycle.infectious];
      }
    }
  }

  template <std::size_t stages>
  void move(Row<Word>& row, const StepContext& at) {
    if (stages == 2 && has_exterminators()) {
      move_agents<2, true>(row, movers_, at, was_vacant_);
    } else {
      move_agents<stages, false>(row, movers_, at, was_vacant_);
    }
  }

  void review(Row<Word>& row) {
    Word carriers{};
    Word changing{};
    for (std::size_t s = 1; s < stages_; ++s) {
      Word present{};
      for (Site site = 0; site < sites_; ++site) present = present | row.stage[site * stages_ + s];
      if (s <= rules_.cycle.infectious) carriers = carriers | present;
      changing = changing | (present & can_leave_[s]);
    }
    row.live = carriers;
    row.settled = !follow_motion_ && !any(carriers | changing);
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
  bool counted_ = false;
  std::uint64_t agents_counted_ = 0;
  Population population_;
  std::vector<Row<Word>> rows_;

  // Working space.
  std::vector<Attempt> attempts_;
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
