#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "engine/base/portable_math.hpp"
#include "engine/random/chance.hpp"
#include "engine/random/philox.hpp"

namespace episweep {

/// A replica's random numbers for one purpose, read in order.
///
/// This is the generator for a model that runs each point on its own. Use these members and not the
/// distributions of <random>, whose results differ between standard libraries.
class Stream {
 public:
  Stream(ReplicaKey key, Purpose purpose, std::uint32_t step = 0)
      : key_(key), next_{purpose, step} {}

  /// 32 uniformly random bits.
  std::uint32_t bits() {
    if (used_ == words_.size()) [[unlikely]] {
      refill();
    }
    return words_[used_++];
  }

  /// The next values of `bits()`: at least one, and at most `most`.
  std::span<const std::uint32_t> take(std::size_t most) {
    if (used_ == words_.size()) refill();
    const auto taken = std::span(words_).subspan(used_, std::min(most, words_.size() - used_));
    used_ += taken.size();
    return taken;
  }

  bool happens(Chance chance) { return chance.happens(bits()); }

  /// An integer in [0, count), each exactly as likely as the others: Lemire, "Fast random integer
  /// generation in an interval". `count` must be positive.
  std::uint32_t below(std::uint32_t count) {
    std::uint64_t product = std::uint64_t{bits()} * count;
    if (static_cast<std::uint32_t>(product) < count) [[unlikely]] {
      const std::uint32_t surplus = (0U - count) % count;
      while (static_cast<std::uint32_t>(product) < surplus) product = std::uint64_t{bits()} * count;
    }
    return static_cast<std::uint32_t>(product >> 32);
  }

  /// A real number in (0, 1), from 52 random bits.
  double uniform() {
    const std::uint64_t high = bits();
    return (static_cast<double>(high << 20 | bits() >> 12) + 0.5) * 0x1p-52;
  }

  /// An exponential variate of mean 1.
  double exponential() { return -portable::log(uniform()); }

  /// Makes the first `count` items a uniformly random sample of all, in random order.
  template <class T>
  void sample(std::span<T> items, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      std::swap(items[i], items[i + below(static_cast<std::uint32_t>(items.size() - i))]);
    }
  }

  /// A stream is `draw_blocks` called again and again for this many blocks.
  static constexpr std::size_t blocks_per_refill = 4 * block_group;

  /// Where draw number `place` of a stream lies: the index of its block, and its word in that.
  /// `place` must be below 2^34.
  static constexpr std::uint32_t block_at(std::uint64_t place) {
    const std::uint64_t refill = place / (4 * blocks_per_refill);
    return static_cast<std::uint32_t>(refill * blocks_per_refill + place % blocks_per_refill);
  }
  static constexpr std::size_t word_at(std::uint64_t place) {
    return place / blocks_per_refill % 4;
  }

 private:
  void refill();

  ReplicaKey key_;
  Address next_;
  std::size_t used_ = 4 * blocks_per_refill;
  std::array<std::uint32_t, 4 * blocks_per_refill> words_;
};

/// The number of successes in `trials` independent trials, in constant expected time.
std::uint32_t binomial(Stream& stream, std::uint32_t trials, double probability);

}  // namespace episweep
