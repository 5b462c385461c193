#include "engine/random/exponentials.hpp"

#include <bit>
#include <cstdint>

#include "engine/base/portable_math.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/random/exponentials.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {
namespace {

// The loops are plain so that they round alike on every target; the compiler vectorizes them for
// each.

/// From random bits under the exponent of 1, which make a number in [1, 2). Taking away `shift`
/// moves it exactly to the middle of its interval of (0, 1).
HWY_INLINE double exponential_from(std::uint64_t fraction, double shift) {
  constexpr std::uint64_t one = 0x3ff0'0000'0000'0000;
  return -portable::log(std::bit_cast<double>(one | fraction) - shift);
}

void from_pairs(const std::uint32_t* HWY_RESTRICT high, const std::uint32_t* HWY_RESTRICT low,
                std::size_t count, double* HWY_RESTRICT values) {
  for (std::size_t i = 0; i < count / block_group * block_group; ++i) {
    values[i] = exponential_from(std::uint64_t{high[i]} << 20 | low[i] >> 12, 1 - 0x1p-53);
  }
}

void from_words(const std::uint32_t* HWY_RESTRICT words, std::size_t count,
                double* HWY_RESTRICT values) {
  for (std::size_t i = 0; i < count / block_group * block_group; ++i) {
    values[i] = exponential_from(std::uint64_t{words[i]} << 20, 1 - 0x1p-33);
  }
}

}  // namespace
}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep {

HWY_EXPORT(from_pairs);
HWY_EXPORT(from_words);

void to_exponentials(const std::uint32_t* high, const std::uint32_t* low, std::size_t count,
                     double* values) {
  HWY_DYNAMIC_DISPATCH(from_pairs)(high, low, count, values);
}

void to_exponentials(const std::uint32_t* words, std::size_t count, double* values) {
  HWY_DYNAMIC_DISPATCH(from_words)(words, count, values);
}

void Exponentials::refill() {
  std::array<std::uint32_t, 2 * per_refill> words;
  draw_next_blocks(key_, next_, per_refill / 2, words.data());
  to_exponentials(words.data(), words.data() + per_refill, per_refill, values_.data());
  used_ = 0;
}

}  // namespace episweep
#endif
