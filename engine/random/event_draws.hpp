#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "engine/random/philox.hpp"

namespace episweep {

/// The random numbers of event after event. Event i reads block (update, step, i).
class EventDraws {
 public:
  struct Draw {
    double wait;  ///< exponential, from word 0
    std::uint32_t high, low, trial;

    /// In [0, 1), from the first 52 bits of high:low. Its product with a number is less than it.
    double fraction() const {
      return static_cast<double>(std::int64_t{high} << 20 | low >> 12) * 0x1p-52;
    }
  };

  static constexpr std::size_t batch_size = 4 * block_group;

  class Batch {
   public:
    Draw operator[](std::size_t i) const {
      return {waits_[i], words_[batch_size + i], words_[2 * batch_size + i],
              words_[3 * batch_size + i]};
    }

   private:
    friend EventDraws;

    std::array<std::uint32_t, 4 * batch_size> words_;
    std::array<double, batch_size> waits_;
  };

  explicit EventDraws(ReplicaKey key, std::uint32_t step = 0)
      : key_(key), next_{Purpose::update, step} {}

  Draw next() {
    if (used_ == batch_size) [[unlikely]] {
      next_batch();
      used_ = 0;
    }
    return batch_[used_++];
  }

  /// For a loop that has no use for `next`.
  const Batch& next_batch();

 private:
  ReplicaKey key_;
  Address next_;
  std::size_t used_ = batch_size;
  Batch batch_;
};

}  // namespace episweep
