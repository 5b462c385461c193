// Counts the set bits of many words lane by lane.

#if defined(EPISWEEP_COUNTER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_COUNTER_INL
#undef EPISWEEP_COUNTER_INL
#else
#define EPISWEEP_COUNTER_INL
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "engine/models/kernels/lanes/transpose.hpp"
#include "engine/models/kernels/word-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// A binary counter for each lane, stored sideways: word d holds digit d of them all.
template <class Word>
class LaneCounter {
 public:
  /// Adds every `stride`th word, from the first.
  void add(std::span<const Word> words, std::size_t stride = 1) {
    const std::size_t count = (words.size() + stride - 1) / stride;
    added_ += count;
    const std::size_t digits = std::bit_width(added_);
    std::array<Word, tree_depth> low;
    for (std::size_t d = 0; d < tree_depth; ++d) low[d] = digit_[d];
    std::size_t n = 0;
    for (; n + (1U << tree_depth) <= count; n += 1U << tree_depth) {
      ripple(add_tree<tree_depth>(low, &words[n * stride], stride), tree_depth, digits);
    }
    for (std::size_t d = 0; d < tree_depth; ++d) digit_[d] = low[d];
    for (; n < count; ++n) ripple(words[n * stride], 0, digits);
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
  static HWY_INLINE Word add_tree(std::array<Word, tree_depth>& low, const Word* words,
                                  std::size_t stride) {
    if constexpr (depth == 0) {
      return *words;
    } else {
      const Word a = add_tree<depth - 1>(low, words, stride);
      const Word b = add_tree<depth - 1>(low, words + (stride << (depth - 1)), stride);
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

/// With eight lanes it is quicker to count each by itself, many sites at a time.
template <>
class LaneCounter<Narrow<std::uint8_t>> {
 public:
  using Word = Narrow<std::uint8_t>;

  void add(std::span<const Word> words, std::size_t stride = 1) {
    if (stride > 1) {
      near_.clear();
      for (std::size_t n = 0; n < words.size(); n += stride) near_.push_back(words[n]);
      words = near_;
    }
    std::byte present{};
    for (const std::byte lanes : std::as_bytes(words)) present |= lanes;
    for (unsigned lane = 0; (present >> lane) != std::byte{}; ++lane) {
      counts_[lane] += count_lane(words, lane);
    }
  }

  void add(const LaneCounter& other) {
    for (std::size_t lane = 0; lane < counts_.size(); ++lane) counts_[lane] += other.counts_[lane];
  }

  void clear() { counts_ = {}; }

  void collect(std::span<std::uint64_t> counts) {
    std::copy_n(counts_.begin(), counts.size(), counts.begin());
    clear();
  }

 private:
  /// Eight sites at a time, in the bytes of one integer, which can each count to 255.
  static std::uint64_t count_lane(std::span<const Word> words, unsigned lane) {
    constexpr std::uint64_t ones = 0x0101'0101'0101'0101;
    std::uint64_t count = 0;
    while (words.size() >= 8) {
      const std::size_t eights = std::min<std::size_t>(words.size() / 8, 248);
      std::uint64_t bytes = 0;
      for (std::size_t n = 0; n < eights; ++n) {
        std::uint64_t eight = 0;
        std::memcpy(&eight, &words[8 * n], sizeof eight);
        bytes += eight >> lane & ones;
      }
      for (; bytes != 0; bytes >>= 8) count += bytes & 255;
      words = words.subspan(8 * eights);
    }
    for (const Word word : words) count += word.bits >> lane & 1;
    return count;
  }

  std::array<std::uint64_t, 8> counts_{};
  std::vector<Word> near_;
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
