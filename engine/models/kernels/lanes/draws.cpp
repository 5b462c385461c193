#include "engine/models/kernels/lanes/draws.hpp"

#include <algorithm>
#include <array>

#include "engine/models/kernels/lanes/clocks.hpp"

namespace episweep {
namespace {

/// Blocks are drawn this many at a time, which keeps them in the fastest cache.
constexpr std::size_t blocks_at_once = 256;

constexpr Site most_sites_in_cache = 1U << 16;

class BlockBuffer {
 public:
  /// Draws up to `wanted` blocks, and returns how many.
  std::size_t draw(ReplicaKey key, Address first, std::size_t wanted) {
    const std::size_t count = std::min(wanted, blocks_at_once);
    stride_ = whole_groups(count);
    draw_blocks(key, first, stride_, words_.data());
    return count;
  }

  /// The same for the blocks of one step at the indices `index(0)`, `index(1)`, ...
  template <class Index>
  std::size_t draw_scattered(ReplicaKey key, Address step, std::size_t wanted, const Index& index) {
    const std::size_t count = std::min(wanted, blocks_at_once);
    stride_ = whole_groups(count);
    std::array<std::uint32_t, blocks_at_once> steps;
    std::array<std::uint32_t, blocks_at_once> indices;
    std::fill_n(steps.begin(), stride_, step.step);
    for (std::size_t i = 0; i < stride_; ++i) indices[i] = index(std::min(i, count - 1));
    draw_scattered_blocks(key, step.purpose, steps.data(), indices.data(), stride_, words_.data());
    return count;
  }

  std::uint32_t word(std::size_t block, std::size_t n) const { return words_[n * stride_ + block]; }

 private:
  std::size_t stride_ = 0;
  alignas(64) std::array<std::uint32_t, 4 * blocks_at_once> words_;
};

}  // namespace

std::vector<DrawInterval> draw_intervals(const Epidemic& point) {
  const std::vector<Transition>& transitions = point.table.transitions;
  const ClockRates clocks = point.is_continuous() ? clock_rates(point) : ClockRates{};
  const auto chance = [&](const Transition& transition, double rate) {
    if (point.is_continuous()) return clocks.chance(transition.by.has_value(), rate);
    const bool shares_draw = transition.by && point.contact == Contact::fraction;
    const double taken = shares_draw ? point.table.total_rate(transition.from) : 0;
    return Chance(std::min(taken + rate, 1.0));
  };

  std::vector<DrawInterval> intervals;
  intervals.reserve(transitions.size());
  for (const Transition& transition : transitions) {
    double before = 0;
    for (const Transition& other : std::span(transitions).first(intervals.size())) {
      if (other.from == transition.from && other.by == transition.by) before += other.rate;
    }
    intervals.push_back({chance(transition, before), chance(transition, before + transition.rate)});
  }
  return intervals;
}

ChanceLadder::ChanceLadder(std::span<const Epidemic> points) : thresholds_{Chance::certain} {
  for (const Epidemic& point : points) {
    for (const DrawInterval& interval : draw_intervals(point)) {
      if (interval.empty()) continue;
      greatest_ = std::max(greatest_, interval.end);
      if (interval.first.possible()) thresholds_.push_back(interval.first.threshold());
      thresholds_.push_back(interval.end.threshold());
    }
  }
  std::sort(thresholds_.begin(), thresholds_.end());
  thresholds_.erase(std::unique(thresholds_.begin(), thresholds_.end()), thresholds_.end());

  std::uint16_t rank = 0;
  for (std::uint64_t draw = 0; draw < Chance::certain; draw += 1U << bucket_shift) {
    while (draw >= thresholds_[rank]) ++rank;
    lowest_rank_.push_back(rank);
  }
}

std::size_t ChanceLadder::end_rank(Chance chance) const {
  return std::upper_bound(thresholds_.begin(), thresholds_.end(), chance.threshold()) -
         thresholds_.begin();
}

std::span<const Attempt> draw_attempts(ReplicaKey key, std::uint32_t step, const Epidemic& rules,
                                       const ChanceLadder& ladder,
                                       std::span<const std::uint8_t> armed, std::uint32_t first,
                                       std::span<Attempt> room) {
  const Site sites = rules.network.sites;
  const bool sequential = rules.update == Update::sequential;
  const Chance matters = rules.contact == Contact::per_edge ? Chance(1) : ladder.greatest();
  Attempt* kept = room.data();
  BlockBuffer blocks;
  for (const auto end = static_cast<std::uint32_t>(first + room.size()); first < end;) {
    const std::size_t count = blocks.draw(key, {Purpose::update, step, first}, end - first);
    for (std::size_t i = 0; i < count; ++i, ++first) {
      const Pick visit = sequential ? pick(blocks.word(i, 0), blocks.word(i, 1), sites)
                                    : Pick{first, blocks.word(i, 0)};
      *kept = {visit.index, visit.rest, blocks.word(i, 2), first};
      kept += static_cast<unsigned>(matters.happens(blocks.word(i, 2))) |
              (armed.empty() ? 0 : armed[visit.index]);
    }
  }
  const std::span<Attempt> attempts(room.data(), kept);
  for (Attempt& attempt : attempts) attempt.rank = ladder.rank(attempt.rank);
  return attempts;
}

std::span<const Attempt> draw_attempts_at(std::span<const Site> sites, ReplicaKey key,
                                          std::uint32_t step, const ChanceLadder& ladder,
                                          std::span<Attempt> room) {
  BlockBuffer blocks;
  for (std::size_t done = 0; done < sites.size();) {
    const std::span<const Site> left = sites.subspan(done);
    const std::size_t count = blocks.draw_scattered(key, {Purpose::update, step}, left.size(),
                                                    [&](std::size_t i) { return left[i]; });
    for (std::size_t i = 0; i < count; ++i) {
      room[done++] = {left[i], blocks.word(i, 0), ladder.rank(blocks.word(i, 2)), left[i]};
    }
  }
  return room.first(sites.size());
}

void find_partners(const Graph& graph, std::span<const Attempt> attempts, Site* partners) {
  if (!graph.is_stored()) {
    for (const Attempt& attempt : attempts) {
      *partners++ = graph.neighbour(attempt.site, scale_to(attempt.neighbour, graph.max_degree()));
    }
    return;
  }
  const std::uint32_t* const offsets = graph.offsets().data();
  const Site* const targets = graph.targets().data();
  const auto place_of = [&](const Attempt& attempt) {
    const std::uint32_t* const row = offsets + attempt.site;
    return row[0] + scale_to(attempt.neighbour, row[1] - row[0]);
  };
  if (graph.sites() <= most_sites_in_cache) {
    for (const Attempt& attempt : attempts) *partners++ = targets[place_of(attempt)];
    return;
  }
  // In two passes no load waits for another, so that many are under way at once.
  const std::size_t count = attempts.size();
  for (std::size_t n = 0; n < count; ++n) {
    __builtin_prefetch(offsets + attempts[std::min(n + prefetch_lead, count - 1)].site);
    partners[n] = place_of(attempts[n]);
  }
  for (std::size_t n = 0; n < count; ++n) {
    __builtin_prefetch(targets + partners[std::min(n + prefetch_lead, count - 1)]);
    partners[n] = targets[partners[n]];
  }
}

void EdgeDraws::start(ReplicaKey key, std::uint32_t step, const ChanceLadder& ladder) {
  ladder_ = &ladder;
  stream_.emplace(key, Purpose::contact, step);
  ranks_.clear();
  used_ = 0;
}

void EdgeDraws::start_at(std::span<const Site> sites, const Graph& graph, ReplicaKey key,
                         std::uint32_t step, const ChanceLadder& ladder) {
  places_.clear();
  for (const Site site : sites) {
    const std::uint32_t degree = graph.degree(site);
    const std::uint64_t first =
        graph.is_stored() ? graph.offsets()[site] : std::uint64_t{site} * degree;
    for (std::uint32_t n = 0; n < degree; ++n) places_.push_back(first + n);
  }
  ranks_.resize(places_.size());
  used_ = 0;
  BlockBuffer blocks;
  for (std::size_t done = 0; done < places_.size();) {
    const std::span<const std::uint64_t> left = std::span(places_).subspan(done);
    const std::size_t count =
        blocks.draw_scattered(key, {Purpose::contact, step}, left.size(),
                              [&](std::size_t i) { return Stream::block_at(left[i]); });
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t draw = blocks.word(i, Stream::word_at(left[i]));
      ranks_[done++] = static_cast<std::uint16_t>(ladder.rank(draw));
    }
  }
}

void EdgeDraws::refill(std::size_t count) {
  ranks_.erase(ranks_.begin(), ranks_.begin() + static_cast<std::ptrdiff_t>(used_));
  used_ = 0;
  while (ranks_.size() < count) {
    const std::span<const std::uint32_t> draws = stream_->take(4 * Stream::blocks_per_refill);
    ranks_.resize(ranks_.size() + draws.size());
    std::uint16_t* rank = ranks_.data() + (ranks_.size() - draws.size());
    for (const std::uint32_t draw : draws)
      *rank++ = static_cast<std::uint16_t>(ladder_->rank(draw));
  }
}

void draw_movers(ReplicaKey key, std::uint32_t step, Site sites, Chance mobility,
                 std::vector<Mover>& movers) {
  movers.clear();
  BlockBuffer blocks;
  std::array<std::uint32_t, blocks_at_once> chosen{};
  for (Site first = 0; first < sites; first += blocks_at_once) {
    const std::size_t count = blocks.draw(key, {Purpose::motion, step, first}, sites - first);
    std::size_t moving = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      chosen[moving] = i;
      moving += static_cast<std::size_t>(mobility.happens(blocks.word(i, 0)));
    }
    // The inside-out shuffle: a newcomer takes a random place, whose holder goes to the end.
    auto size = static_cast<std::uint32_t>(movers.size());
    movers.resize(size + moving);
    for (const std::uint32_t i : std::span(chosen).first(moving)) {
      Mover& place = movers[scale_to(blocks.word(i, 1), size + 1)];
      movers[size++] = place;
      place = {first + i, std::uint64_t{blocks.word(i, 2)} << 32 | blocks.word(i, 3)};
    }
  }
}

}  // namespace episweep
