#include <algorithm>
#include <array>
#include <optional>

#include "engine/base/portable_math.hpp"
#include "engine/models/kernels/front/front.hpp"
#include "engine/models/kernels/front/front_kernel.hpp"
#include "engine/random/event_draws.hpp"
#include "engine/random/stream.hpp"

namespace episweep {
namespace {

/// Skips the attempts that cannot change anything, and keeps count of them.
///
/// An attempt moves a given agent on with probability leave / N. It passes the disease along a
/// given edge with probability b / (k N), which on a lattice is the same as if the infectious end
/// picked a random neighbour. So only the active agents matter, those who can do either. Give each
/// a slot of weight w, the most that any needs. With m slots, an attempt is an event with
/// probability m w / N, and the attempts between events are a geometric variate. A few spare slots,
/// whose events do nothing, save working out that distribution anew at each change.
///
/// If m w exceeds N there is nothing to skip, and attempts are made as the rule states them.
class SequentialFront final : public FrontKernel {
 public:
  explicit SequentialFront(const Epidemic& point) : FrontKernel(point), active_(lattice.sites()) {
    std::array<double, max_stages> total = cycle.leave;
    total[0] = 0;
    total[cycle.infectious] += cycle.leave[0];
    weight_ = *std::max_element(total.begin(), total.end());
    for (std::size_t s = 0; s < cycle.stages; ++s) {
      is_active_[s] = Chance(std::min(total[s], 1.0)).possible();
      leave_[s] = Chance(cycle.leave[s]);
      if (!is_active_[s]) continue;
      event_leaves_[s] = Chance(cycle.leave[s] / weight_);
      event_acts_[s] = Chance(total[s] / weight_);
    }
  }

  void start(ReplicaKey key, bool /*follow_motion*/) override {
    clear(key);
    draws_.emplace(key);
    vacancies_.emplace(key, Purpose::dilution);
    active_.clear();
    present.clear(cycle.stages);
    enter(lattice.centre(), cycle.infectious);
    slots_ = 0;
    attempts_made_ = 0;
    plan_event();
  }

  bool advance(std::uint32_t /*step*/, Detail /*detail*/) override {
    present.new_cases = 0;
    if (active_.size() == 0) return false;
    const std::int64_t attempts = lattice.sites();
    while (attempts_made_ <= attempts && active_.size() > 0) {
      if (skipping_) {
        make_event();
      } else {
        make_plain_attempt();
      }
      plan_event();
    }
    attempts_made_ -= attempts;
    return true;
  }

  void locate(std::span<Extent> extents) const override {
    const std::size_t infectious = cycle.infectious;
    Extent extent;
    for (const Site site : is_active_[infectious] ? active_ : reached_sites) {
      if (stage_at(site) == infectious) include(site, extent);
    }
    extents.front() = extent;
  }

  void read_states(std::size_t /*point*/, std::span<std::uint8_t> states) override {
    read_background(states);
    for (const Site site : reached_sites) {
      if (stage_at(site) != 0) states[site] = code_of_stage(stage_at(site));
    }
  }

 private:
  static constexpr unsigned stage_mask = max_stages - 1;

  std::size_t stage_at(Site site) const { return bits(cells[site]) & stage_mask; }

  /// Draws the next event, and counts the attempts up to and including it.
  void plan_event() {
    const auto active = static_cast<std::uint32_t>(active_.size());
    if (active > slots_ || active < slots_ - slots_ / 8) {
      slots_ = active + active / 16;
      const double probability = slots_ * weight_ / lattice.sites();
      skipping_ = probability < 1;
      mean_wait_ = skipping_ && active > 0 ? -1 / portable::log1p(-probability) : 0;
    }
    event_ = draws_->next();
    constexpr double never = 0x1p62;
    attempts_made_ += 1 + static_cast<std::int64_t>(std::min(event_.wait * mean_wait_, never));
  }

  void make_event() {
    const Pick slot = pick(event_.high, event_.low, slots_);
    if (slot.index >= active_.size()) return;
    const Site site = active_.begin()[slot.index];
    const std::size_t stage = stage_at(site);
    if (event_leaves_[stage].happens(event_.trial)) {
      move_on(slot.index);
    } else if (event_acts_[stage].happens(event_.trial)) {
      infect(neighbour(site, scale_to(slot.rest, lattice.degree)));
    }
  }

  void make_plain_attempt() {
    const Pick visit = pick(event_.high, event_.low, lattice.sites());
    if (is_active_[stage_at(visit.index)]) {
      // The site is a uniformly random active one, so a uniformly random slot will do instead.
      const std::uint32_t slot = scale_to(visit.rest, static_cast<std::uint32_t>(active_.size()));
      if (leave_[stage_at(active_.begin()[slot])].happens(event_.trial)) move_on(slot);
    } else if (leave_[0].happens(event_.trial)) {
      const Site other = neighbour(visit.index, scale_to(visit.rest, lattice.degree));
      if (stage_at(other) == cycle.infectious) infect(visit.index);
    }
  }

  /// Infects the site if it holds a susceptible. Reaching it takes the stream's next draw.
  void infect(Site site) {
    unsigned cell = bits(cells[site]);
    if ((cell & reached) == 0) {
      cell |= vacancy.possible() && vacancies_->happens(vacancy) ? reached | empty : reached;
      cells[site] = Cell(cell);
      reached_sites.push_back(site);
    }
    if ((cell & (empty | stage_mask)) != 0) return;
    enter(site, 1);
    ++present.new_cases;
  }

  void move_on(std::size_t slot) {
    const Site site = active_.begin()[slot];
    const std::size_t stage = stage_at(site);
    active_.begin()[slot] = *(active_.end() - 1);
    active_.end_at(active_.end() - 1);
    --present.stage[stage];
    enter(site, cycle.next(stage));
  }

  void enter(Site site, std::size_t stage) {
    cells[site] = Cell((bits(cells[site]) & ~stage_mask) | stage);
    ++present.stage[stage];
    if (is_active_[stage]) active_.push_back(site);
  }

  double weight_ = 0;
  std::array<bool, max_stages> is_active_{};
  std::array<Chance, max_stages> leave_{};
  std::array<Chance, max_stages> event_leaves_{};  // given an event in the agent's slot
  std::array<Chance, max_stages> event_acts_{};    // it leaves its stage or makes a contact

  SiteList<Site> active_;
  std::uint32_t slots_ = 0;
  bool skipping_ = true;
  double mean_wait_ = 0;
  EventDraws::Draw event_{};
  std::int64_t attempts_made_ = 0;  // in this step, once the planned event has happened
  std::optional<EventDraws> draws_;
  std::optional<Stream> vacancies_;
};

}  // namespace

std::unique_ptr<Kernel> make_sequential_front(const Epidemic& point) {
  return std::make_unique<SequentialFront>(point);
}

}  // namespace episweep
