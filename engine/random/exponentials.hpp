#pragma once

#include <array>
#include <cstddef>

#include "engine/random/philox.hpp"

namespace episweep {

// Exponential variates of mean 1, from 52 random bits each or from 32. `count` must be a multiple
// of `block_group`.
void to_exponentials(const std::uint32_t* high, const std::uint32_t* low, std::size_t count,
                     double* values);
void to_exponentials(const std::uint32_t* words, std::size_t count, double* values);

/// A stream of exponential variates of mean 1, each from 52 random bits. The logarithms are taken
/// in vectors, for loops that jump from one rare event to the next.
class Exponentials {
 public:
  Exponentials(ReplicaKey key, Purpose purpose) : key_(key), next_{purpose} {}

  double next() {
    if (used_ == values_.size()) [[unlikely]] {
      refill();
    }
    return values_[used_++];
  }

  static constexpr std::size_t per_refill = 128;

 private:
  void refill();

  ReplicaKey key_;
  Address next_;
  std::size_t used_ = per_refill;
  std::array<double, per_refill> values_;
};

}  // namespace episweep
