#pragma once

// Findings as text.

#include <span>
#include <string>
#include <vector>

#include "analysis/table.hpp"
#include "analysis/threshold/search.hpp"
#include "analysis/threshold/subject.hpp"

namespace episweep {

/// A row for each of the subject's first points. For CSV, every error has a column of its own.
TextTable threshold_table(const Subject& subject, std::span<const Finding> findings, bool csv);

/// What is wrong with a finding, and what to do about it; none for a sound one.
std::vector<std::string> cautions(const Subject& subject, std::size_t point,
                                  const Finding& finding);

}  // namespace episweep
