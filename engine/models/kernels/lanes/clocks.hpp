#pragma once

// Continuous time in lanes.
//
// Each site and each link has a Poisson clock. When a site's clock ticks, its agent makes a
// spontaneous transition with probability (the transition's rate) / (the clock's rate), and a tick
// of a link likewise makes a contact. Thinning a Poisson process gives a Poisson process, so this
// is exact. The clocks are blind to health, so one set of ticks serves all lanes.

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/models/kernels/lanes/draws.hpp"
#include "engine/models/kernels/start.hpp"
#include "engine/random/event_draws.hpp"

namespace episweep {

/// They follow from a point's own rates, rounded up so that many points have the same.
struct ClockRates {
  double site = 0;
  double link = 0;  ///< by the fraction rule, of all the links into a site together

  /// Where a rate lies among the draws. The lower half of them is for the ticks of sites, and the
  /// upper half for those of links.
  Chance chance(bool contact, double rate) const;
};

ClockRates clock_rates(const Epidemic& point);

/// Turns the ticks into attempts. Tick i of a step reads block (update, step, i): see EventDraws.
///
/// Agents hop at the ticks of a third kind of clock. Within a step an attempt names an agent by the
/// site that it had when the step began, so that the lanes need be moved only once a step.
class Clocks {
 public:
  static constexpr std::uint32_t ticks_per_round = 2048;

  /// The ladder must outlive the clocks.
  Clocks(std::span<const Epidemic> lanes, const ChanceLadder& ladder);

  /// The graph must outlive the replica.
  void start(const Graph& graph, const InitialState& start, ReplicaKey key);

  void begin_step(std::uint32_t step);
  bool step_is_over() const { return elapsed_ >= ticks_per_step_; }

  /// The next ticks that could change anything. Both arguments need room for `ticks_per_round`.
  std::span<const Attempt> next_round(std::span<Attempt> room, std::span<Site> partners);

  /// Of an attempt of the last round.
  double time_of(const Attempt& attempt) const;

  /// Where the agent, or the vacancy, of each site was when the step began.
  std::span<const Site> origins() const { return origins_; }

  static double bytes(const Epidemic& point);

 private:
  enum Kind : std::uint32_t { of_hop, of_site, of_link };

  /// The clocks of one kind, which lie side by side on the line of all rates.
  struct Band {
    double begin = 0;
    double per_rate = 0;  ///< clocks to a unit of that line, times 2^31
    std::uint32_t last = 0;
    Chance matters{};  ///< the draws for which some lane may make a transition
  };

  struct Tick {
    std::uint32_t clock;      ///< among those of its kind
    std::uint32_t neighbour;  ///< random bits that choose one
    std::uint32_t draw;
    Kind kind;
    double elapsed;
  };

  void list_links();
  std::span<const Tick> draw_ticks();
  std::size_t make_hops(std::span<Attempt> attempts, std::span<Site> partners);

  const ChanceLadder* ladder_;
  ClockRates rates_;
  double hop_rate_;
  double step_length_;
  bool per_edge_;
  bool redrawn_;
  bool by_link_;  // otherwise a tick of a link is one of a site and a random neighbour

  const Graph* graph_ = nullptr;
  ReplicaKey key_;
  std::array<Band, 3> bands_{};
  double total_rate_ = 0;
  std::vector<Edge> links_;  // by which a can infect b

  // Time is counted in mean intervals between ticks.
  double ticks_per_step_ = 0;
  double elapsed_ = 0;
  std::uint32_t step_ = 0;
  std::optional<EventDraws> draws_;
  std::vector<Tick> ticks_;

  std::optional<Stream> directions_;
  std::vector<std::uint8_t> occupied_;
  std::vector<Site> origins_;
};

}  // namespace episweep
