#pragma once

// What the times of a scaling study mean.

#include <span>

#include "analysis/run_studies/scaling/study.hpp"
#include "analysis/table.hpp"

namespace episweep::scaling {

struct Figures {
  double seconds = 0;     ///< the median of the repeats
  double speed_up = 0;    ///< replicas a second, over those of one thread
  double efficiency = 0;  ///< the speed-up for each thread

  /// The share of the work that would have to be serial to explain the speed-up S on p threads, and
  /// NaN on one. Strong: (1/S - 1/p) / (1 - 1/p), which solves Amdahl's law and is known as the
  /// Karp-Flatt metric. Weak: (p - S) / (p - 1), which solves Gustafson's law.
  double serial_fraction = 0;
};

/// `base` is one rank with one thread. Both must have been timed.
Figures figures_of(const Measurement& row, const Measurement& base);

// The first row is the base. Rows that were never timed are left out.

TextTable table_for_people(std::span<const Measurement> rows);
TextTable table_for_programs(std::span<const Measurement> rows);

}  // namespace episweep::scaling
