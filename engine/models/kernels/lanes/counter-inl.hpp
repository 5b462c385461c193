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
  void add(std::span<const Word> words) {
    added_ += words.size();
    const std::size_t digits = std::bit_width(added_);
    std::array<Word, tree_depth> low;
    for (std::size_t d = 0; d < tree_depth; ++d) low[d] = digit_[d];
    for (; words.size() >= 1U << tree_depth; words = words.subspan(1U << tree_depth)) {
      ripple(add_tree<tree_depth>(low, words.data()), tree_depth, digits);
    }
    for (std::size_t d = 0; d < tree_depth; ++d) digit_[d] = low[d];
    for (const Word& word : words) ripple(word, 0, digits);
  }

  void add(const LaneCounter& other) {
    added_ += other.added_;
    Word carry{};
    for (std::size_t d = 0, digits = std::bit_width(added_); d < digits; ++d) {
      carry = full_adder(digit_[d], other.digit_[d], carry);
    }
  }

  void clear() {
    for (Word& digit : std::span(digit_).first(std::bit_width(added_))) digit = Word{};
    added_ = 0;
  }

  /// Writes the counts of the first lanes, and starts again from zero.
  void collect(std::span<std::uint64_t> counts) {
    const auto used = std::span(digit_).first(std::bit_width(added_));
    read_sideways(std::as_bytes(used), sizeof(Word), counts);
    clear();
  }

 private:
  static constexpr std::size_t tree_depth = 5;

  /// Adds two bits to `digit`, and returns the carry.
  static HWY_INLINE Word full_adder(Word& digit, const Word& a, const Word& b) {
    const Word odd = a ^ b;
    const Word carry = select(odd, digit, a);
    digit = digit ^ odd;
    return carry;
  }

  /// Adds 2^depth words to the digits below `depth`, and returns the carry: one adder a word, where
  /// rippling would take one a digit.
  template <std::size_t depth>
  static HWY_INLINE Word add_tree(std::array<Word, tree_depth>& low, const Word* words) {
    if constexpr (depth == 0) {
      return *words;
    } else {
      const Word a = add_tree<depth - 1>(low, words);
      const Word b = add_tree<depth - 1>(low, words + (1U << (depth - 1)));
      return full_adder(low[depth - 1], a, b);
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
