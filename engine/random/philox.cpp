#include "engine/random/philox.hpp"

#include <Random123/philox.h>

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/random/philox.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {
namespace {

// The addresses of the blocks that are drawn together.

struct Consecutive {
  Address first;
};

struct Scattered {
  Address first;  ///< for the purpose
  const std::uint32_t* steps;
  const std::uint32_t* indices;
};

#if HWY_TARGET == HWY_SCALAR

Address address_at(const Consecutive& addresses, std::size_t i) {
  Address address = addresses.first;
  address.index += static_cast<std::uint32_t>(i);
  return address;
}

Address address_at(const Scattered& addresses, std::size_t i) {
  return {addresses.first.purpose, addresses.steps[i], addresses.indices[i]};
}

template <class Addresses>
void draw_all(ReplicaKey key, const Addresses& addresses, std::size_t count, std::uint32_t* words) {
  for (std::size_t i = 0; i < count; ++i) {
    const Block block = draw_block(key, address_at(addresses, i));
    for (std::size_t w = 0; w < block.size(); ++w) words[w * count + i] = block[w];
  }
}

#else

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<std::uint32_t> narrow;
constexpr hn::ScalableTag<std::uint64_t> wide;
constexpr std::size_t lanes = hn::MaxLanes(narrow);
using Vector = hn::Vec<decltype(narrow)>;

/// One block for each pair of lanes. Only the even lanes count, since those are what a widening
/// multiplication reads: a product then serves as its own low half.
struct Blocks {
  Vector w0, w1, w2, w3;
};

HWY_INLINE Blocks philox_round(const Blocks& in, Vector key0, Vector key1) {
  const auto product0 = hn::MulEven(in.w0, hn::Set(narrow, PHILOX_M4x32_0));
  const auto product1 = hn::MulEven(in.w2, hn::Set(narrow, PHILOX_M4x32_1));
  return {hn::Xor3(hn::BitCast(narrow, hn::ShiftRight<32>(product1)), in.w1, key0),
          hn::BitCast(narrow, product1),
          hn::Xor3(hn::BitCast(narrow, hn::ShiftRight<32>(product0)), in.w3, key1),
          hn::BitCast(narrow, product0)};
}

HWY_INLINE void store_alternating(Vector even, Vector odd, std::uint32_t* to) {
  const auto raised = hn::BitCast(narrow, hn::ShiftLeft<32>(hn::BitCast(wide, odd)));
  hn::StoreU(hn::OddEven(raised, even), narrow, to);
}

/// The counters of the even blocks from number i on, or of the odd ones.
HWY_INLINE Blocks counters_at(const Consecutive& /*addresses*/, const Block& first, std::size_t i,
                              bool odd) {
  const auto start = static_cast<std::uint32_t>(first[0] + i + (odd ? 1 : 0));
  return {hn::Add(hn::Iota(narrow, 0), hn::Set(narrow, start)), hn::Set(narrow, first[1]),
          hn::Set(narrow, first[2]), hn::Set(narrow, first[3])};
}

HWY_INLINE Vector load_alternate(const std::uint32_t* from, bool odd) {
  const Vector both = hn::LoadU(narrow, from);
  return odd ? hn::BitCast(narrow, hn::ShiftRight<32>(hn::BitCast(wide, both))) : both;
}

HWY_INLINE Blocks counters_at(const Scattered& addresses, const Block& first, std::size_t i,
                              bool odd) {
  return {load_alternate(addresses.indices + i, odd), load_alternate(addresses.steps + i, odd),
          hn::Set(narrow, first[2]), hn::Set(narrow, first[3])};
}

constexpr std::uint32_t rounds = 10;

/// Draws `vectors` vectors of blocks from number i on. A round must wait for the one before, so
/// several in flight keep the multipliers busy.
template <std::size_t vectors, class Addresses>
HWY_INLINE void draw_vectors(ReplicaKey key, const Addresses& addresses, std::size_t i,
                             std::size_t count, std::uint32_t* words) {
  const Block first = counter_of(key, addresses.first);
  const std::uint64_t seed = key.seed;
  std::array<Blocks, 2 * vectors> blocks;  // the even and the odd ones of each vector
  for (std::size_t n = 0; n < blocks.size(); ++n) {
    blocks[n] = counters_at(addresses, first, i + n / 2 * lanes, n % 2 == 1);
  }
  HWY_UNROLL(10)
  for (std::uint32_t round = 0; round < rounds; ++round) {
    const Vector key0 = hn::Set(narrow, static_cast<std::uint32_t>(seed) + round * PHILOX_W32_0);
    const Vector key1 =
        hn::Set(narrow, static_cast<std::uint32_t>(seed >> 32) + round * PHILOX_W32_1);
    HWY_UNROLL(8)
    for (Blocks& each : blocks) each = philox_round(each, key0, key1);
  }
  for (std::size_t n = 0; n < blocks.size(); n += 2, i += lanes) {
    store_alternating(blocks[n].w0, blocks[n + 1].w0, words + i);
    store_alternating(blocks[n].w1, blocks[n + 1].w1, words + count + i);
    store_alternating(blocks[n].w2, blocks[n + 1].w2, words + 2 * count + i);
    store_alternating(blocks[n].w3, blocks[n + 1].w3, words + 3 * count + i);
  }
}

template <class Addresses>
HWY_INLINE void draw_all(ReplicaKey key, const Addresses& addresses, std::size_t count,
                         std::uint32_t* words) {
  std::size_t i = 0;
  for (; i + 3 * lanes <= count; i += 3 * lanes) draw_vectors<3>(key, addresses, i, count, words);
  if (i + 2 * lanes == count) draw_vectors<2>(key, addresses, i, count, words);
  if (i + lanes == count) draw_vectors<1>(key, addresses, i, count, words);
}

#endif

void draw_blocks(ReplicaKey key, Address first, std::size_t count, std::uint32_t* words) {
  draw_all(key, Consecutive{first}, count, words);
}

void draw_scattered_blocks(ReplicaKey key, Purpose purpose, const std::uint32_t* steps,
                           const std::uint32_t* indices, std::size_t count, std::uint32_t* words) {
  draw_all(key, Scattered{{purpose}, steps, indices}, count, words);
}

}  // namespace
}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep {

HWY_EXPORT(draw_blocks);
HWY_EXPORT(draw_scattered_blocks);

void draw_blocks(ReplicaKey key, Address first, std::size_t count, std::uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(draw_blocks)(key, first, count, words);
}

void draw_scattered_blocks(ReplicaKey key, Purpose purpose, const std::uint32_t* steps,
                           const std::uint32_t* indices, std::size_t count, std::uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(draw_scattered_blocks)(key, purpose, steps, indices, count, words);
}

Block draw_block(ReplicaKey key, Address address) {
  const Block counter = counter_of(key, address);
  const auto out = r123::Philox4x32_R<10>()(
      {{counter[0], counter[1], counter[2], counter[3]}},
      {{static_cast<std::uint32_t>(key.seed), static_cast<std::uint32_t>(key.seed >> 32)}});
  return {out[0], out[1], out[2], out[3]};
}

}  // namespace episweep
#endif
