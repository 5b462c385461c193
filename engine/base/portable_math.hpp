#pragma once

// Logarithm and exponential that give the same bits on every machine.
//
// The C library picks its code by processor and changes it between versions, so its last bit is not
// reproducible. These use only the operations that IEEE 754 rounds exactly, and are good to a few
// units in the last place. Anything that feeds a result uses them; std::sqrt is exact and safe.

#include <bit>
#include <cstdint>

namespace episweep::portable {

/// ln 2 in two parts, the first short enough that its product with any exponent is exact.
inline constexpr double ln2_high = 0x1.62e42feep-1;  // NOLINT(modernize-use-std-numbers)
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;

/// ln x, for a positive normal x. Free of branches, so that loops over it vectorize.
inline double log(double x) {
  // Write x = 2^k m with m in [1/sqrt 2, sqrt 2). Then ln m = 2 atanh s, with |s| < 0.172.
  constexpr std::uint64_t one = 0x3ff0'0000'0000'0000;
  constexpr std::uint64_t half_sqrt2 = 0x3fe6'a09e'667f'3bcd;
  constexpr std::uint64_t two_to_52 = 0x4330'0000'0000'0000;
  const auto bits = std::bit_cast<std::uint64_t>(x);
  const std::uint64_t exponent = (bits + (one - half_sqrt2)) >> 52;
  const double k = std::bit_cast<double>(two_to_52 | exponent) - (0x1p52 + 1023);
  const auto m = std::bit_cast<double>(bits + one - (exponent << 52));

  const double s = (m - 1) / (m + 1);
  const double z = s * s;
  const double w = z * z;
  const double odd = 2. / 3 + w * (2. / 7 + w * (2. / 11 + w * (2. / 15 + w * (2. / 19))));
  const double even = 2. / 5 + w * (2. / 9 + w * (2. / 13 + w * (2. / 17 + w * (2. / 21))));
  return k * ln2_high + (2 * s + (s * (z * odd + w * even) + k * ln2_low));
}

/// ln(1 + x), for x > -1, accurate also where 1 + x rounds.
inline double log1p(double x) {
  const double sum = 1 + x;
  return sum == 1 ? x : log(sum) * (x / (sum - 1));
}

/// e^x for any x: 0 or infinity where the result is out of range.
double exp(double x);

}  // namespace episweep::portable
