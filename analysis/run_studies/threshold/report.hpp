#pragma once

// Findings as text.

#include <span>
#include <string>
#include <vector>

#include "analysis/run_studies/threshold/search.hpp"
#include "analysis/run_studies/threshold/threshold_job.hpp"
#include "analysis/table.hpp"

namespace episweep {

/// A row for each of the job's first points and, once peaks are known for all, one for each limit
/// of infinite size. For CSV, every error has a column of its own.
TextTable threshold_table(const ThresholdJob& job, std::span<const Finding> findings, bool csv);

/// For the rules that seek a peak: all that they have measured, for CSV.
TextTable curve_table(const ThresholdJob& job, std::span<const Finding> findings);

/// For the same: what the table's thresholds mean.
std::string peak_note(const ThresholdJob& job, std::span<const Finding> findings);

/// What is wrong with a finding, and what to do about it; none for a sound one.
std::vector<std::string> cautions(const ThresholdJob& job, std::size_t point,
                                  const Finding& finding);

}  // namespace episweep
