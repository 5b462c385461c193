#pragma once

#include <cstdint>

namespace plain {

/// SplitMix64, one of the fastest generators that a careful user would accept.
class SplitMix {
 public:
  explicit SplitMix(std::uint64_t seed) : state_(seed) { state_ = next(); }

  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9e37'79b9'7f4a'7c15;
    z = (z ^ z >> 30) * 0xbf58'476d'1ce4'e5b9;
    z = (z ^ z >> 27) * 0x94d0'49bb'1331'11eb;
    return z ^ z >> 31;
  }

  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  int below(int count) { return static_cast<int>((next() >> 32) * count >> 32); }

 private:
  std::uint64_t state_;
};

}  // namespace plain
