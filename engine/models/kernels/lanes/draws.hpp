#pragma once

// The random numbers of the lane kernel. No address depends on any site's state, so one set of
// draws serves every point of a batch.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/random/chance.hpp"
#include "engine/random/stream.hpp"

namespace episweep {

/// The draws for which a transition is made.
struct DrawInterval {
  Chance first, end;

  bool empty() const { return first == end; }
  bool holds(std::uint32_t draw) const { return end.happens(draw) && !first.happens(draw); }
};

/// One interval for each transition of the table. Those that an agent could make on one draw lie
/// end to end, so that it makes at most one: first the spontaneous ones, and after them those that
/// one neighbour causes. By the per-edge rule a link has a draw of its own, from which its contacts
/// start. In continuous time, see `Clocks`.
std::vector<DrawInterval> draw_intervals(const Epidemic& point);

/// The distinct chances of a batch, in order. A draw's rank among them settles every trial at once:
/// it succeeds for the chances from its rank upward.
class ChanceLadder {
 public:
  explicit ChanceLadder(std::span<const Epidemic> points);

  std::size_t ranks() const { return thresholds_.size(); }

  /// The lowest rank whose draws fail at this chance, which must be 0 or on the ladder.
  std::size_t end_rank(Chance chance) const;

  /// No trial succeeds with a draw for which this fails.
  Chance greatest() const { return greatest_; }

  std::uint32_t rank(std::uint32_t draw) const {
    std::uint32_t rank = lowest_rank_[draw >> bucket_shift];
    while (draw >= thresholds_[rank]) [[unlikely]] {
      ++rank;
    }
    return rank;
  }

 private:
  static constexpr int bucket_shift = 19;

  Chance greatest_;
  std::vector<std::uint64_t> thresholds_;   // ascending, and ending in certainty
  std::vector<std::uint16_t> lowest_rank_;  // of the draws that start with these bits
};

/// One visit to a site.
struct Attempt {
  Site site;
  std::uint32_t neighbour;  ///< random bits that choose one
  std::uint32_t rank;       ///< of the draw for the site's transition
  std::uint32_t number;     ///< in its step
};

/// What is not in the cache is asked for this many attempts before it is needed.
inline constexpr std::size_t prefetch_lead = 48;

/// Draws the attempts of a step that are numbered from `first`, as many as `room` has places.
/// Returns those that could change anything: an attempt whose trial fails at every point is left
/// out, unless its edges have trials of their own, or its site is 1 in `armed`, which may be empty.
///
/// Attempt i reads block (update, step, i): words 0 and 1 choose the site and the neighbour, and
/// word 2 is the trial. A synchronous step visits site i, and word 0 chooses the neighbour.
std::span<const Attempt> draw_attempts(ReplicaKey key, std::uint32_t step, const Epidemic& rules,
                                       const ChanceLadder& ladder,
                                       std::span<const std::uint8_t> armed, std::uint32_t first,
                                       std::span<Attempt> room);

/// The attempts at these sites in a synchronous step, none left out.
std::span<const Attempt> draw_attempts_at(std::span<const Site> sites, ReplicaKey key,
                                          std::uint32_t step, const ChanceLadder& ladder,
                                          std::span<Attempt> room);

/// Writes the neighbour that each attempt chooses. A site that has none gets an arbitrary site.
void find_partners(const Graph& graph, std::span<const Attempt> attempts, Site* partners);

/// The trials of the per-edge rule. Each attempt takes a draw of the stream (contact, step) for
/// each edge of its site.
class EdgeDraws {
 public:
  void start(ReplicaKey key, std::uint32_t step, const ChanceLadder& ladder);

  /// For a synchronous step that visits only these sites, each of which gets the draws that it
  /// would have had among all.
  void start_at(std::span<const Site> sites, const Graph& graph, ReplicaKey key, std::uint32_t step,
                const ChanceLadder& ladder);

  /// The ranks of the next `count` draws.
  const std::uint16_t* take(std::size_t count) {
    if (ranks_.size() - used_ < count) [[unlikely]] {
      refill(count);
    }
    used_ += count;
    return ranks_.data() + (used_ - count);
  }

 private:
  void refill(std::size_t count);

  const ChanceLadder* ladder_ = nullptr;
  std::optional<Stream> stream_;
  std::vector<std::uint16_t> ranks_;
  std::size_t used_ = 0;
  std::vector<std::uint64_t> places_;  // in the stream
};

/// A site whose agent, if it has one, tries to move.
struct Mover {
  Site site;
  std::uint64_t order;  ///< random bits for a NeighbourOrder
};

/// A step's movers, in uniformly random order, so that the first to claim a site is a uniformly
/// random claimant. Site i reads block (motion, step, i): word 0 is the trial, word 1 its place in
/// the order, and words 2 and 3 order its neighbours.
void draw_movers(ReplicaKey key, std::uint32_t step, Site sites, Chance mobility,
                 std::vector<Mover>& movers);

}  // namespace episweep
