#pragma once

#include "analysis/run_studies/threshold/search.hpp"

namespace episweep {

/// The search of the rules `variability` and `susceptibility`. Cheap rounds close in on the top of
/// the curve, and then follow it as the number of runs grows. Only the last round is fitted, and
/// its range follows from the peak's own width, so the bracket leaves no trace in the answer.
Finding find_peak(const Question& question, const Experiment& experiment);

}  // namespace episweep
