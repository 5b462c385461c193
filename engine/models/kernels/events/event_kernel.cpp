#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "engine/models/kernels/events/events.hpp"
#include "engine/models/kernels/events/rate_groups.hpp"
#include "engine/models/kernels/events/stored_states.hpp"
#include "engine/models/kernels/events/strengths.hpp"
#include "engine/models/kernels/events/turn_kernel.hpp"
#include "engine/models/kernels/hop.hpp"
#include "engine/random/event_draws.hpp"

namespace episweep {
namespace {

constexpr std::uint32_t events_between_polls = 1U << 14;
constexpr std::uint32_t returning_step = 8;  // of `placement`; a start uses the first few

/// An agent acts at the sum of its rates: of its spontaneous transitions, of hopping, and, if it is
/// infectious, of making a contact along each of its links. A contact with a neighbour on whom it
/// has no effect is an event that changes nothing, as in Cota and Ferreira, "Optimized Gillespie
/// algorithms for the simulation of Markovian epidemic processes on large and heterogeneous
/// networks". So no agent's rate depends on its neighbours, and an event changes only one rate.
///
/// Event i reads block (update, 0, i): see EventDraws. The fraction chooses the agent and the trial
/// what it does. The stream `contact` decides what a contact leads to, `direction` a hop, and
/// `placement` the state to which a quasi-stationary run goes back.
class EventKernel final : public TurnKernel {
 public:
  explicit EventKernel(std::span<const Epidemic> batch)
      : TurnKernel(batch),
        stages_(rules().table.stages),
        infectious_(rules().table.infectious()),
        carriers_(rules().table.carriers()),
        groups_(rules().network.sites),
        states_(rules().network.sites, code_of_stage(0)),
        is_touched_(rules().network.sites) {}

  bool advance(std::uint32_t step, Detail /*detail*/) override {
    present.new_cases = 0;
    if (is_settled()) return false;
    const double length = rules().step_length;
    const double begin = (step - 1) * length;
    while (true) {
      const double next_store = stored_.next_time() - begin;
      for (const double end = std::min(next_store, length); now_ <= end;) {
        if (++events_ % events_between_polls == 0) check_interrupt(step - 1);
        make_event(planned_[next_++], begin + now_);
        wait_for_event();
      }
      if (next_store > length) break;
      store_state();
    }
    now_ -= length;
    return true;
  }

  std::uint64_t attempts_to_die(std::size_t /*point*/) const override { return attempts_to_die_; }

  void locate(std::span<Extent> extents) const override {
    const Lattice& lattice = *rules().network.lattice;
    Extent extent;
    for (const Group& group : groups_.all()) {
      if (!infectious_.has(group.stage)) continue;
      for (const Site site : group.members) {
        extent.include(static_cast<double>(lattice.squared_distance(site)), lattice.on_edge(site));
      }
    }
    extents[current] = extent;
  }

  void read_states(std::size_t /*point*/, std::span<std::uint8_t> states) override {
    std::copy(states_.begin(), states_.end(), states.begin());
  }

 private:
  using Group = RateGroups::Group;

  static constexpr std::size_t no_group = std::numeric_limits<std::size_t>::max();

  /// One of several transitions whose rates lie end to end.
  struct Outcome {
    double end;
    std::size_t to;
  };

  /// The immune count as one more stage, after those of the table.
  struct Stage {
    std::vector<Outcome> spontaneous;
    double spontaneous_rate = 0;
    double own_rate = 0;  ///< of those and of hops

    /// Along a link of factor 1: the greatest over the neighbour's stages.
    double contact_rate = 0;
    std::array<std::vector<Outcome>, max_stages + 1> contacts;  ///< by the neighbour's stage
    std::size_t first_group = no_group;

    double mean_contact_time = 0;     ///< 1 / contact_rate, as a division would hold up every event
    std::array<bool, 256> affects{};  ///< by the neighbour's code; a missing link reads as empty
  };

  /// What the draws of an event choose, as long as the slots stay as they are.
  struct Event {
    double wait;
    RateGroups::Slot slot;
    double action;  ///< where it lies among the slot's rates
    double reach;   ///< where a contact would lie among the links
    Site site;      ///< who held the slot when the event was planned, or any member of its group
    Strengths::Link link;  ///< of that site, if the action is a contact
  };

  std::size_t stage_at(Site site) const {
    return std::min<std::size_t>(states_[site] - code_of_stage(0), stages_);
  }

  void begin_replica(bool new_graph) override {
    if (new_graph) strengths_.assign(links);
  }

  void begin_turn() override {
    read_table();
    make_groups();
    const bool all_act = table_[0].first_group != no_group;
    if (initial.is_sparse()) {
      for (const Site site : touched_) states_[site] = code_of_stage(0);
    } else {
      write_background(states_);
    }
    for (const Site site : touched_) is_touched_[site] = 0;
    touched_.clear();

    for (const Site site : initial.first_cases()) {
      states_[site] = code_of_stage(rules().table.start);
      if (!all_act) enlist(site);
    }
    if (rules().starts_full) infect_everyone();
    for (Site site = 0; (all_act || rules().starts_full) && site < states_.size(); ++site) {
      if (states_[site] != empty_site) enlist(site);
    }

    draws_.emplace(key);
    outcomes_.emplace(key, Purpose::contact);
    directions_.emplace(key, Purpose::direction);
    now_ = 0;
    next_ = planned_end_ = EventDraws::batch_size;
    wait_for_event();

    if (!rules().quasi_stationary) return;
    returns_.emplace(key, Purpose::placement, returning_step);
    attempts_to_die_ = 0;
    stored_.begin(rules());
    store_state();
  }

  void infect_everyone() {
    const std::size_t start = rules().table.start;
    std::replace(states_.begin(), states_.end(), code_of_stage(0), code_of_stage(start));
    present.stage[start] = std::exchange(present.stage[0], 0);
  }

  void read_table() {
    table_.resize(stages_ + 1);
    for (Stage& stage : table_) {
      stage.spontaneous.clear();
      for (std::vector<Outcome>& outcomes : stage.contacts) outcomes.clear();
      stage.spontaneous_rate = stage.contact_rate = 0;
      std::fill_n(stage.affects.begin(), code_of_stage(stages_), false);
    }
    for (const auto& [from, to, by, rate] : rules().table.transitions) {
      if (rate == 0) continue;
      std::vector<Outcome>& outcomes = by ? table_[*by].contacts[from] : table_[from].spontaneous;
      const double end = rate + (outcomes.empty() ? 0 : outcomes.back().end);
      outcomes.push_back({end, to});
      double& total = by ? table_[*by].contact_rate : table_[from].spontaneous_rate;
      total = std::max(total, end);
      if (!by) continue;
      table_[*by].mean_contact_time = 1 / total;
      table_[*by].affects[code_of_stage(from)] = true;
    }
    hop_rate_ = rules().moves() ? rules().hop_rate : 0;
  }

  /// One for each stage that can act; if it is infectious, one for each class of strength.
  void make_groups() {
    groups_.clear();
    for (std::size_t s = 0; s <= stages_; ++s) {
      Stage& stage = table_[s];
      const double alone = stage.own_rate = stage.spontaneous_rate + hop_rate_;
      // A stored state is its groups, so they must then hold every agent who has changed.
      const bool listed = alone > 0 || (rules().quasi_stationary && s > 0 && s < stages_);
      stage.first_group = infectious_.has(s) || listed ? groups_.all().size() : no_group;
      if (infectious_.has(s)) {
        for (const double bound : strengths_.bounds()) {
          groups_.add_group(s, alone + stage.contact_rate * bound);
        }
      } else if (listed) {
        groups_.add_group(s, alone);
      }
    }
  }

  std::size_t group_of(Site site) const {
    const std::size_t stage = stage_at(site);
    return table_[stage].first_group + (infectious_.has(stage) ? strengths_.class_of(site) : 0);
  }

  void enlist(Site site) {
    if (is_touched_[site] == 0) touched_.push_back(site);
    is_touched_[site] = 1;
    if (const std::size_t group = group_of(site); group != no_group) groups_.enlist(site, group);
  }

  void delist(Site site) {
    if (const std::size_t group = group_of(site); group != no_group) groups_.delist(site, group);
  }

  /// Whether nothing that is asked for can change any more.
  bool is_settled() const {
    if (groups_.total_rate() == 0) return true;
    if (follows_motion || present.in(carriers_) > 0) return false;
    for (std::size_t s = 0; s < stages_; ++s) {
      if (present.stage[s] > 0 && table_[s].spontaneous_rate > 0) return false;
    }
    return true;
  }

  void wait_for_event() {
    const bool is_upset = groups_.update();
    if (is_upset || next_ == planned_end_) {
      lead_ = is_upset ? 1 + lead_ / 4 : std::min(2 * lead_, EventDraws::batch_size);
      plan_events();
    }
    now_ += planned_[next_].wait;
  }

  /// An event's slot, site and link each wait for the one before, mostly in the cache. Those of
  /// several events do not wait for each other. No result depends on how many are planned.
  void plan_events() {
    if (next_ == EventDraws::batch_size) {
      batch_ = &draws_->next_batch();
      next_ = 0;
    }
    planned_end_ = std::min(next_ + lead_, EventDraws::batch_size);
    const double total_rate = groups_.total_rate();
    if (total_rate == 0) {
      planned_[next_].wait = std::numeric_limits<double>::infinity();
      return;
    }
    const std::span<Event> events = std::span(planned_).subspan(next_, planned_end_ - next_);
    for (std::size_t n = next_; Event & event : events) {
      const EventDraws::Draw draw = (*batch_)[n++];
      event.wait = draw.wait / total_rate;
      event.slot = groups_.slot_at(draw.fraction());
      event.action = (draw.trial + 0.5) * 0x1p-32 * event.slot.group->rate;
    }
    for (Event& event : events) {
      const std::vector<Site>& members = event.slot.group->members;
      event.site = members[std::min<std::size_t>(event.slot.number, members.size() - 1)];
      const Stage& stage = table_[event.slot.group->stage];
      event.reach = std::abs(event.action - stage.own_rate) * stage.mean_contact_time;
    }
    for (Event& event : events) event.link = strengths_.link_at(event.site, event.reach);
  }

  void make_event(const Event& event, double time) {
    const Group& group = *event.slot.group;
    if (event.slot.number >= group.members.size()) return;
    const Site site = group.members[event.slot.number];
    const Stage& stage = table_[group.stage];
    if (event.action >= stage.own_rate) {
      const auto [target, exists] =
          site == event.site ? event.link : strengths_.link_at(site, event.reach);
      if (stage.affects[states_[target] * static_cast<std::size_t>(exists)])
        make_contact(stage, target, time);
    } else if (event.action < stage.spontaneous_rate) {
      make_transition(site, stage.spontaneous, event.action, time);
    } else {
      hop(site);
    }
  }

  void make_contact(const Stage& source, Site target, double time) {
    const std::vector<Outcome>& outcomes = source.contacts[stage_at(target)];
    const bool certain = outcomes.front().end == source.contact_rate;
    make_transition(target, outcomes, certain ? 0 : outcomes_->uniform() * source.contact_rate,
                    time);
  }

  /// Makes the transition that lies at `place`, if there is one.
  void make_transition(Site site, std::span<const Outcome> outcomes, double place, double time) {
    const auto outcome = std::find_if(outcomes.begin(), outcomes.end(),
                                      [&](const Outcome& one) { return place < one.end; });
    if (outcome == outcomes.end()) return;
    const std::size_t from = stage_at(site);
    delist(site);
    states_[site] = code_of_stage(outcome->to);
    enlist(site);

    --present.stage[from];
    ++present.stage[outcome->to];
    present.new_cases += static_cast<unsigned>(!carriers_.has(from) && carriers_.has(outcome->to));
    if (!carriers_.has(from)) return;
    last_recovery = time;
    if (returns_ && present.stage[from] == 0 && present.in(carriers_) == 0) go_back();
  }

  void store_state() {
    StoredStates::State& state = stored_.add();
    state.census = present;
    for (const Group& group : groups_.all()) {
      state.agents.insert(state.agents.end(), group.members.begin(), group.members.end());
      state.sizes.push_back(static_cast<std::uint32_t>(group.members.size()));
    }
  }

  /// Where agents move all are in groups. Otherwise the rest are susceptible, or never change.
  void go_back() {
    ++attempts_to_die_;
    const std::uint8_t rest = hop_rate_ > 0 ? empty_site : code_of_stage(0);
    for (const Group& group : groups_.all()) {
      for (const Site site : group.members) states_[site] = rest;
    }
    const StoredStates::State& state = stored_.pick(*returns_);
    std::span<const Site> left = state.agents;
    for (std::size_t g = 0; g < state.sizes.size(); ++g) {
      const std::span<const Site> members = left.first(state.sizes[g]);
      left = left.subspan(members.size());
      groups_.assign(g, members);
      const std::size_t stage = groups_.all()[g].stage;
      for (const Site site : members) {
        states_[site] = stage == stages_ ? immune_code : code_of_stage(stage);
      }
    }
    present.stage = state.census.stage;
  }

  void hop(Site site) {
    const std::optional<Site> to = random_vacancy(links.graph(), site, states_, *directions_);
    if (!to) return;
    delist(site);
    std::swap(states_[site], states_[*to]);
    enlist(*to);
  }

  std::size_t stages_;
  StageSet infectious_, carriers_;
  Strengths strengths_;

  std::vector<Stage> table_;
  double hop_rate_ = 0;
  RateGroups groups_;

  std::vector<std::uint8_t> states_;
  std::vector<std::uint8_t> is_touched_;
  std::vector<Site> touched_;

  double now_ = 0;  // of the next event, from the start of the step
  std::array<Event, EventDraws::batch_size> planned_{};
  std::size_t next_ = 0, planned_end_ = 0;  // places in the batch of draws
  std::size_t lead_ = 1;                    // how many events to plan at once
  const EventDraws::Batch* batch_ = nullptr;
  std::optional<EventDraws> draws_;
  std::optional<Stream> outcomes_, directions_;
  std::uint32_t events_ = 0;

  // Under quasi-stationary sampling.
  StoredStates stored_;
  std::optional<Stream> returns_;
  std::uint64_t attempts_to_die_ = 0;
};

}  // namespace

std::unique_ptr<Kernel> make_event_kernel(std::span<const Epidemic> points) {
  return std::make_unique<EventKernel>(points);
}

double event_kernel_bytes(const Epidemic& point) {
  const NetworkSpec& network = point.network;
  const bool weighted = network.given && network.given->is_weighted();
  const bool regular = network.lattice || network.kind == NetworkKind::complete;
  const bool alike = !weighted && (regular || point.contact == Contact::per_edge);
  const std::size_t stored = point.quasi_stationary ? StoredStates::capacity(point) : 0;
  const auto per_site = static_cast<double>(24 + stored * sizeof(Site));
  return network_bytes(network) + per_site * network.sites +
         (alike ? 0 : 2 * sizeof(double) * expected_edges(network));
}

}  // namespace episweep
