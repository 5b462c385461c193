#pragma once

#include <cstdint>

#include "engine/base/stopwatch.hpp"

namespace episweep {

/// Shows how far a run has got and how long it has to go: as a bar if standard error is a terminal,
/// and otherwise as a line in the log now and then.
class ProgressMeter {
 public:
  /// The run begins with `done` of the `wanted` replicas.
  ProgressMeter(std::uint64_t done, std::uint64_t wanted);

  /// Wipes the bar.
  ~ProgressMeter();
  ProgressMeter(const ProgressMeter&) = delete;
  ProgressMeter& operator=(const ProgressMeter&) = delete;

  /// May be called as often as is convenient.
  void show(std::uint64_t done);

 private:
  std::uint64_t first_, wanted_;
  bool terminal_;
  bool drawn_ = false;
  Stopwatch running_;
  double due_;  ///< when to show it next
};

}  // namespace episweep
