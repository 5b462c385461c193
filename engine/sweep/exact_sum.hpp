#pragma once

// Sums of integers are associative and sums of doubles are not. So each value is rounded to fixed
// point once, and after that the order in which threads, ranks and shards deliver is immaterial.

#include <array>
#include <cstdint>

namespace episweep {

__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

/// The binary places that keep every value up to `bound` below 2^62.
int fraction_bits(double bound);

/// The count, sum and sum of squares of integers below 2^62 in magnitude. With fewer than 2^32 of
/// them, the sum stays below 2^94 and the squares below 2^156.
///
/// The result file stores these six words as they are. The lower words come first.
struct ExactSum {
  std::uint64_t count = 0;
  std::array<std::uint64_t, 2> sum{};  ///< in two's complement
  std::array<std::uint64_t, 3> squares{};

  static constexpr int words = 6;

  void add(std::int64_t value) {
    ++count;
    add_wide(sum.data(), static_cast<Uint128>(value));
    squares[2] += add_wide(squares.data(), static_cast<Uint128>(Int128{value} * value));
  }

  /// For an integer of up to 2^78 in magnitude, for which the words still have room.
  void add_large(Int128 value);

  void add(const ExactSum& other) {
    count += other.count;
    add_wide(sum.data(), wide(other.sum.data()));
    squares[2] += other.squares[2] + add_wide(squares.data(), wide(other.squares.data()));
  }

  /// Undoes `add(other)`.
  void subtract(const ExactSum& other) {
    count -= other.count;
    add_wide(sum.data(), -wide(other.sum.data()));
    const bool borrow = wide(squares.data()) < wide(other.squares.data());
    add_wide(squares.data(), -wide(other.squares.data()));
    squares[2] -= other.squares[2] + (borrow ? 1 : 0);
  }

  Int128 total() const { return static_cast<Int128>(wide(sum.data())); }

  /// In units of 2^-bits. NaN without a value.
  double mean(int bits) const;

  /// The standard error of that mean. NaN with fewer than two values.
  double standard_error(int bits) const;

  bool operator==(const ExactSum&) const = default;

 private:
  static Uint128 wide(const std::uint64_t* pair) { return Uint128{pair[1]} << 64 | pair[0]; }

  /// Returns the carry.
  static std::uint64_t add_wide(std::uint64_t* pair, Uint128 term) {
    const Uint128 result = wide(pair) + term;
    pair[0] = static_cast<std::uint64_t>(result);
    pair[1] = static_cast<std::uint64_t>(result >> 64);
    return result < term ? 1 : 0;
  }
};

/// The covariance of the means of x and y, in units of 2^-bits, where `both` has summed x + y over
/// the same replicas. The words have room for that one bit more. NaN with fewer than two values.
double covariance_of_means(const ExactSum& x, const ExactSum& y, const ExactSum& both, int bits);

static_assert(sizeof(ExactSum) == ExactSum::words * sizeof(std::uint64_t));

}  // namespace episweep
