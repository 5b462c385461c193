#include "engine/random/philox.hpp"

#include <Random123/philox.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/random/philox.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

void draw_blocks(ReplicaKey key, Address address, std::size_t count, std::uint32_t* words) {
  for (std::size_t i = 0; i < count; ++i, ++address.index) {
    const Block block = draw_block(key, address);
    for (std::size_t w = 0; w < block.size(); ++w) words[w * count + i] = block[w];
  }
}

#else

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<std::uint32_t> narrow;
constexpr hn::ScalableTag<std::uint64_t> wide;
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

void draw_blocks(ReplicaKey key, Address first, std::size_t count, std::uint32_t* words) {
  constexpr std::uint32_t rounds = 10;
  const Block counter = counter_of(key, first);
  const auto seed0 = static_cast<std::uint32_t>(key.seed);
  const auto seed1 = static_cast<std::uint32_t>(key.seed >> 32);

  for (std::size_t i = 0; i < count; i += hn::Lanes(narrow)) {
    const auto start = static_cast<std::uint32_t>(counter[0] + i);
    Blocks even{hn::Add(hn::Iota(narrow, 0), hn::Set(narrow, start)), hn::Set(narrow, counter[1]),
                hn::Set(narrow, counter[2]), hn::Set(narrow, counter[3])};
    Blocks odd = even;
    odd.w0 = hn::Add(even.w0, hn::Set(narrow, 1));
#pragma GCC unroll 10
    for (std::uint32_t round = 0; round < rounds; ++round) {
      const Vector key0 = hn::Set(narrow, seed0 + round * PHILOX_W32_0);
      const Vector key1 = hn::Set(narrow, seed1 + round * PHILOX_W32_1);
      even = philox_round(even, key0, key1);
      odd = philox_round(odd, key0, key1);
    }
    store_alternating(even.w0, odd.w0, words + i);
    store_alternating(even.w1, odd.w1, words + count + i);
    store_alternating(even.w2, odd.w2, words + 2 * count + i);
    store_alternating(even.w3, odd.w3, words + 3 * count + i);
  }
}

#endif

}  // namespace
}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep {

HWY_EXPORT(draw_blocks);

void draw_blocks(ReplicaKey key, Address first, std::size_t count, std::uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(draw_blocks)(key, first, count, words);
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
