#pragma once

// Every random number is Philox4x32-10 of its own address: Salmon, Moraes, Dror and Shaw, "Parallel
// random numbers: as easy as 1, 2, 3". An address holds nothing about ranks, threads or the grid,
// which is why results do not depend on them.

#include <array>
#include <cstddef>
#include <cstdint>

namespace episweep {

/// What a draw is for. Different purposes never share a number.
/// The values are part of every result: add to the list, and never renumber it.
enum class Purpose : std::uint8_t {
  network = 0,        ///< the edges of a random graph
  dilution = 1,       ///< which sites hold an agent
  placement = 2,      ///< which agents start in which state
  update = 3,         ///< changes of health
  contact = 4,        ///< transmission along one edge
  hunt = 5,           ///< an exterminator's choice of zombie
  motion = 6,         ///< who moves
  direction = 7,      ///< where to
  conflict = 8,       ///< which claimant gets a site
  waiting = 9,        ///< attempts that are skipped because they change nothing
  unreached = 10,     ///< agents on sites that an outbreak never came to
  strategy = 11,      ///< imitation in a game
  opinion = 12,       ///< persuasion
  resampling = 13,    ///< the bootstrap, in analysis
  first_custom = 128  ///< from here to 255: free for models defined elsewhere
};

/// Names one replica's random numbers.
struct ReplicaKey {
  std::uint64_t seed = 0;
  std::uint32_t replica = 0;
};

/// Names one block among a replica's random numbers.
struct Address {
  Purpose purpose;
  std::uint32_t step = 0;
  std::uint32_t index = 0;  ///< a site, an attempt or a place in a stream
  std::uint32_t part = 0;   ///< for when one block is not enough; below 2^24
};

using Block = std::array<std::uint32_t, 4>;

/// The Philox counter of a block. The key is the seed.
constexpr Block counter_of(ReplicaKey key, Address address) {
  const auto purpose = static_cast<std::uint32_t>(address.purpose);
  return {address.index, address.step, key.replica, purpose << 24 | address.part};
}

Block draw_block(ReplicaKey key, Address address);

/// `draw_blocks` works on multiples of this many blocks, which fill the widest vectors.
inline constexpr std::size_t block_group = 16;

constexpr std::size_t whole_groups(std::size_t blocks) {
  return (blocks + block_group - 1) / block_group * block_group;
}

/// Draws the `count` blocks with indices from `first.index` upward, in vectors. Word w of block i
/// goes to `words[w * count + i]`. `count` must be a multiple of `block_group`.
void draw_blocks(ReplicaKey key, Address first, std::size_t count, std::uint32_t* words);

/// The same for a stream: `next` moves on to the block after them. `count` must be a power of two.
inline void draw_next_blocks(ReplicaKey key, Address& next, std::uint32_t count,
                             std::uint32_t* words) {
  draw_blocks(key, next, count, words);
  next.index += count;
  if (next.index == 0) ++next.part;
}

/// The same as `draw_blocks`, for the blocks at (purpose, steps[i], indices[i]).
void draw_scattered_blocks(ReplicaKey key, Purpose purpose, const std::uint32_t* steps,
                           const std::uint32_t* indices, std::size_t count, std::uint32_t* words);

}  // namespace episweep
