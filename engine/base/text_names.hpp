#pragma once

// Names as people type them.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace episweep {

/// What is left of a name without its case, accents, dashes, underscores and spaces, and with Greek
/// letters spelt out: "Erdős–Rényi" gives "erdosrenyi", and "β_n" gives "betan".
std::string fold_name(std::string_view name);

/// The place of the name that is spelt exactly so, or else of the only one that folds alike.
std::optional<std::size_t> match_name(std::string_view typed, std::span<const std::string> names);

/// The name that `typed` is most likely a slip for, if any is close.
std::optional<std::string> closest_name(std::string_view typed, std::span<const std::string> names);

/// The end of a message about an unknown name: "did you mean 'mu'?", or "choose from a, b, c".
std::string did_you_mean(std::string_view typed, std::span<const std::string> names);

}  // namespace episweep
