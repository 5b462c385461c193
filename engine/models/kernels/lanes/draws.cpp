#include "engine/models/kernels/lanes/draws.hpp"

#include <algorithm>
#include <array>

namespace episweep {
namespace {

/// Blocks are drawn this many at a time, which keeps them in the fastest cache.
constexpr std::size_t blocks_at_once = 256;

class BlockBuffer {
 public:
  /// Draws up to `wanted` blocks, and returns how many.
  std::size_t draw(ReplicaKey key, Address first, std::size_t wanted) {
    const std::size_t count = std::min(wanted, blocks_at_once);
    stride_ = whole_groups(count);
    draw_blocks(key, first, stride_, words_.data());
    return count;
  }

  std::uint32_t word(std::size_t block, std::size_t n) const { return words_[n * stride_ + block]; }

 private:
  std::size_t stride_ = 0;
  alignas(64) std::array<std::uint32_t, 4 * blocks_at_once> words_;
};

}  // namespace

ChanceLadder::ChanceLadder(std::span<const Epidemic> points) : thresholds_{Chance::certain} {
  for (const Epidemic& point : points) {
    for (const double probability : point.cycle.leave) {
      const Chance chance(probability);
      if (chance.possible()) thresholds_.push_back(chance.threshold());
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

void draw_attempts(ReplicaKey key, std::uint32_t step, const Epidemic& rules,
                   const ChanceLadder& ladder, std::uint32_t first, std::span<Attempt> attempts) {
  const Site sites = rules.network.sites;
  const bool sequential = rules.update == Update::sequential;
  BlockBuffer blocks;
  while (!attempts.empty()) {
    const std::size_t count = blocks.draw(key, {Purpose::update, step, first}, attempts.size());
    for (std::uint32_t i = 0; i < count; ++i) {
      const Pick visit = sequential ? pick(blocks.word(i, 0), blocks.word(i, 1), sites)
                                    : Pick{first + i, blocks.word(i, 0)};
      attempts[i] = {visit.index, visit.rest, ladder.rank(blocks.word(i, 2))};
    }
    first += static_cast<std::uint32_t>(count);
    attempts = attempts.subspan(count);
  }
}

void draw_movers(ReplicaKey key, std::uint32_t step, const Epidemic& rules,
                 std::vector<Mover>& movers) {
  const Site sites = rules.network.sites;
  movers.clear();
  BlockBuffer blocks;
  std::array<std::uint32_t, blocks_at_once> chosen{};
  for (Site first = 0; first < sites; first += blocks_at_once) {
    const std::size_t count = blocks.draw(key, {Purpose::motion, step, first}, sites - first);
    std::size_t moving = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      chosen[moving] = i;
      moving += static_cast<std::size_t>(rules.population.mobility.happens(blocks.word(i, 0)));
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
