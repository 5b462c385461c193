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

/// The loop is plain so that it rounds alike on every target; the compiler vectorizes it for each.
void to_exponentials(const std::uint32_t* HWY_RESTRICT words, double* HWY_RESTRICT values) {
  constexpr std::size_t count = Exponentials::per_refill;
  constexpr std::uint64_t one = 0x3ff0'0000'0000'0000;
  for (std::size_t i = 0; i < count; ++i) {
    // Random bits under the exponent of 1 make a number in [1, 2), which moves exactly to (0, 1).
    const std::uint64_t fraction = std::uint64_t{words[i]} << 20 | words[count + i] >> 12;
    values[i] = -portable::log(std::bit_cast<double>(one | fraction) - (1 - 0x1p-53));
  }
}

}  // namespace
}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep {

HWY_EXPORT(to_exponentials);

void Exponentials::refill() {
  constexpr std::size_t blocks = per_refill / 2;
  std::array<std::uint32_t, 4 * blocks> words;
  draw_blocks(key_, next_, blocks, words.data());
  HWY_DYNAMIC_DISPATCH(to_exponentials)(words.data(), values_.data());
  next_.index += blocks;
  if (next_.index == 0) ++next_.part;
  used_ = 0;
}

}  // namespace episweep
#endif
