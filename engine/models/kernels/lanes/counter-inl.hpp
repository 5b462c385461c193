// Counts the set bits of many words lane by lane.

#if defined(EPISWEEP_COUNTER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_COUNTER_INL
#undef EPISWEEP_COUNTER_INL
#else
#define EPISWEEP_COUNTER_INL
#endif

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "engine/models/kernels/lanes/transpose.hpp"
#include "engine/models/kernels/word-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// A binary counter for each lane, stored sideways: word d holds digit d of them all.
template <class Word>
class LaneCounter {
 public:
  /// Adds `count` words that lie `stride` apart.
  void add(const Word* words, std::size_t stride, std::size_t count) {
    added_ += count;
    const std::size_t digits = std::bit_width(added_);
    std::array<Word, tree_depth> low;
    for (std::size_t d = 0; d < tree_depth; ++d) low[d] = digit_[d];
    std::size_t i = 0;
    for (; i + (1U << tree_depth) <= count; i += 1U << tree_depth) {
      ripple(add_tree<tree_depth>(low, words + i * stride, stride), tree_depth, digits);
    }
    for (std::size_t d = 0; d < tree_depth; ++d) digit_[d] = low[d];
    for (; i < count; ++i) ripple(words[i * stride], 0, digits);
  }

  /// Writes the counts of the first lanes, and starts again from zero.
  void collect(std::span<std::uint64_t> counts) {
    const auto used = std::span(digit_).first(std::bit_width(added_));
    read_sideways(std::as_bytes(used), sizeof(Word), counts);
    for (Word& digit : used) digit = Word{};
    added_ = 0;
  }

 private:
  static constexpr std::size_t tree_depth = 5;

  /// Adds 2^depth words to the digits below `depth` through full adders, and returns the carry:
  /// one adder a word, where rippling would take one a digit.
  template <std::size_t depth>
  static HWY_INLINE Word add_tree(std::array<Word, tree_depth>& low, const Word* words,
                                  std::size_t stride) {
    if constexpr (depth == 0) {
      return *words;
    } else {
      const Word a = add_tree<depth - 1>(low, words, stride);
      const Word b = add_tree<depth - 1>(low, words + (stride << (depth - 1)), stride);
      const Word odd = a ^ b;
      const Word carry = select(odd, low[depth - 1], a);
      low[depth - 1] = low[depth - 1] ^ odd;
      return carry;
    }
  }

  HWY_INLINE void ripple(Word carry, std::size_t from, std::size_t digits) {
    for (std::size_t d = from; d < digits; ++d) {
      const Word before = digit_[d];
      digit_[d] = before ^ carry;
      carry = before & carry;
    }
  }

  std::array<Word, 64> digit_{};
  std::uint64_t added_ = 0;
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
