#pragma once

// What an entry's value means. Each of these throws InputError, naming the entry and the fix.

#include <cstddef>
#include <filesystem>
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
  std::vector<double> values;
  bool axis = false;  ///< they came as a list or a range, even if there is only one
};

/// Distinct, and within the parameter's range. A list keeps its order, unless it holds a range:
/// then it ascends, and what its parts have in common is there once.
Numbers numbers_of(const Entry& entry, const Parameter& parameter);

/// The three steps of `numbers_of`.
Numbers unchecked_numbers(const Entry& entry, bool integer);
void check_range(const Entry& entry, const Parameter& parameter, std::span<const double> values);
void refuse_repeats(const Entry& entry, std::vector<double> values);

/// Whether the entry is a list that holds a range.
bool joins_ranges(const Entry& entry);

std::string text_of(const Entry& entry);

/// Made absolute, so that the job means the same in any folder. A path on the command line starts
/// from the working folder if it exists there, as the shell completes it.
std::string path_of(const Entry& entry, const std::filesystem::path& job_file);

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
