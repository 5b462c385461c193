#pragma once

// Tables that can be read as an edge list, but are probably something else.

#include <optional>
#include <string>

#include "engine/network/formats/table_head.hpp"

namespace episweep {

struct Suspicion {
  std::string text;      ///< what the file seems to be, and how to have it read so
  bool certain = false;  ///< no true edge list looks like this
};

/// Judges by the first rows.
std::optional<Suspicion> suspect(const Source& source, const TableHead& head);

}  // namespace episweep
