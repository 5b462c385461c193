#pragma once

#include <algorithm>
#include <cstdint>

#include "engine/models/description.hpp"

namespace episweep {

inline Parameter prominence_parameter() {
  return {.name = "prominence",
          .meaning = "rise of the infected density that counts as a wave",
          .min = 1e-9,
          .max = 1,
          .fallback = 0.015};
}

/// Follows one epidemic curve, and finds its highest point and its waves.
///
/// A wave begins when the curve rises `prominence` above its last trough, and ends when it falls
/// as far below its crest, so that smaller ripples count for nothing.
class Waves {
 public:
  explicit Waves(double prominence = 1) : prominence_(prominence) {}

  /// Takes the curve's points in order of time. Densities lie in [0, 1].
  void add(double time, double density) {
    if (density > peak_) {
      peak_ = density;
      peak_time_ = time;
    }
    extreme_ = in_wave_ ? std::max(extreme_, density) : std::min(extreme_, density);
    const double turn = in_wave_ ? extreme_ - density : density - extreme_;
    // Densities are ratios of counts: rounding must not decide a turn of exactly the prominence.
    if (turn < prominence_ - 1e-14) return;
    in_wave_ = !in_wave_;
    extreme_ = density;
    if (in_wave_) ++count_;
  }

  std::uint32_t count() const { return count_; }
  double peak() const { return peak_; }
  double peak_time() const { return peak_time_; }  ///< the first, if the peak is reached again

 private:
  double prominence_;
  double extreme_ = 1;  // the crest during a wave, else the trough
  bool in_wave_ = false;
  std::uint32_t count_ = 0;
  double peak_ = 0;
  double peak_time_ = 0;
};

}  // namespace episweep
