#pragma once

// What an entry's value means. Each of these throws InputError, naming the entry and the fix.

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/job/job_entries.hpp"
#include "engine/models/description.hpp"

namespace episweep {

/// "job.toml:7: " and the message.
InputError error_at(const Entry& entry, std::string_view problem_and_fix);

struct Numbers {
  std::vector<double> values;  ///< distinct, and within the parameter's range
  bool axis = false;           ///< they came as a list or a range, even if there is only one
};

Numbers numbers_of(const Entry& entry, const Parameter& parameter);

std::string text_of(const Entry& entry);

/// A list of texts, or one text with commas between them.
std::vector<std::string> texts_of(const Entry& entry);

/// The ids in a list of sites, or in one text with commas between them: sorted, and each once.
std::vector<std::string> ids_of(const Entry& entry);

/// The place among `words` of the one that `typed` spells. `what` says what they are.
std::size_t word_in(const Entry& entry, std::string_view typed, std::span<const std::string> words,
                    std::string_view what);

bool truth_of(const Entry& entry);

/// The values that a parameter takes, as in "from 0 to 1".
std::string allowed_values(const Parameter& parameter);

}  // namespace episweep
