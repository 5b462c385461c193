#pragma once

// The keys of a job file and of --set, before they mean anything. Nothing else sees toml++.

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace episweep {

inline constexpr std::size_t max_job_bytes = 1 << 20;

struct Entry {
  enum class Section { top, parameters, record, compartments, points };

  struct Value {
    enum class Kind { number, text, list, table };

    Kind kind = Kind::text;
    double number = 0;
    std::string text{};  ///< also `true` and `false`
    std::vector<Value> items{};
    std::vector<std::string> keys{};  ///< of a table's items
    std::string where{};              ///< the line that it starts on
  };

  std::optional<Section> section{};  ///< --set need not name one
  std::string key{};
  Value value{};
  std::string spelling{};  ///< the value as it was typed
  std::string where{};     ///< "job.toml:7" or "--set b=2"
  bool overrides = false;  ///< it came from --set
  bool is_column = false;  ///< it came from [points]

  /// `--set KEY=default` takes the key out of the job.
  bool withdraws() const { return overrides && spelling == "default"; }
};

/// In the order of the lines. Throws InputError for text that does not parse.
std::vector<Entry> read_entries(std::string_view text, const std::string& file);

/// Reads KEY=VALUE.
Entry read_override(std::string_view text);

using Entries = std::map<std::string, Entry, std::less<>>;

/// Removes the entries that spell one of a section's `names`, and returns them by name. A later
/// --set replaces an earlier entry, and the value `default` takes it away.
Entries take_entries(std::vector<Entry>& entries, Entry::Section section,
                     std::span<const std::string> names);

}  // namespace episweep
