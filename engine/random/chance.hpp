#pragma once

#include <compare>
#include <cstdint>

namespace episweep {

/// A probability, rounded to a multiple of 2^-32 so that a trial is one integer comparison.
/// 0 never happens and 1 always does.
class Chance {
 public:
  static constexpr std::uint64_t certain = std::uint64_t{1} << 32;

  constexpr Chance() = default;

  /// `probability` must lie in [0, 1].
  constexpr explicit Chance(double probability)
      : threshold_((static_cast<std::uint64_t>(probability * 0x1p33) + 1) / 2) {}

  /// The outcome of the trial, given 32 uniformly random bits.
  constexpr bool happens(std::uint32_t draw) const { return draw < threshold_; }

  constexpr bool possible() const { return threshold_ != 0; }

  /// How many of the 2^32 draws succeed.
  constexpr std::uint64_t threshold() const { return threshold_; }

  constexpr auto operator<=>(const Chance&) const = default;

 private:
  std::uint64_t threshold_ = 0;
};

/// Maps 32 random bits to [0, count). Each value's probability is off by less than 2^-32, so this
/// suits small counts, such as a degree; `pick` has room for any count.
constexpr std::uint32_t scale_to(std::uint32_t draw, std::uint32_t count) {
  return static_cast<std::uint32_t>(std::uint64_t{draw} * count >> 32);
}

/// One of several things, and what is left of the random bits that chose it.
struct Pick {
  std::uint32_t index;
  std::uint32_t rest;  ///< uniform, and independent of `index`
};

/// Reads high:low as a fraction and multiplies it by `count`: the integer part is the choice.
constexpr Pick pick(std::uint32_t high, std::uint32_t low, std::uint32_t count) {
  const std::uint64_t product = std::uint64_t{high} * count + scale_to(low, count);
  return {static_cast<std::uint32_t>(product >> 32), static_cast<std::uint32_t>(product)};
}

}  // namespace episweep
