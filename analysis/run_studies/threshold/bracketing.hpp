#pragma once

// Narrowing a bracket with short, cheap rounds.
//
// The growth of an outbreak, d ln(infected) / d ln t, goes to minus infinity in the absorbing phase
// and to 1 or more in the active one. At the threshold it goes to theta, which is between 0 and 0.6
// in the classes of directed and dynamical percolation, in any dimension. So the values whose
// growth is in a band around that range close in on the threshold as the runs get longer.

#include <cstddef>
#include <vector>

#include "analysis/run_studies/threshold/spreading.hpp"

namespace episweep {

struct Bracket {
  double low = 0;
  double high = 0;

  double width() const { return high - low; }
  bool holds(double value) const { return low <= value && value <= high; }

  /// Evenly spaced, with both ends.
  std::vector<double> values(std::size_t count) const;

  /// The bracket of this width that is nearest to being centred there, and stays inside this one.
  Bracket part(double centre, double wanted_width) const;
};

/// What one round says about where to look next.
struct Bracketing {
  enum class Verdict {
    open,
    all_dying,        ///< even at the most active of the limits, the growth is below the band
    all_growing,      ///< even at the least active, it is above
    all_running_away  ///< and far beyond what a critical outbreak could reach
  };

  Verdict verdict = Verdict::open;

  /// Where the growth is in the band. It reaches beyond the round's values if the band does, so an
  /// early mistake can be undone.
  Bracket next;

  /// Whether the round's values were close enough to show the band; if not, look again.
  bool resolved = true;

  double survival = 0;  ///< at the end of the runs, near the middle of `next`
};

/// The round's times must be a `time_ladder`, and its values evenly spaced within `limits`.
/// `rising` says whether the active phase is at the higher values.
Bracketing narrow_bracket(const Spreading& spreading, const Bracket& limits, bool rising);

}  // namespace episweep
