#pragma once

// Reads a whole file as `run` and `merge` would, and throws UnreadableFile where they would.

#include "engine/store/checkpoint.hpp"

namespace episweep {

/// `job` must have no differences from the file's.
void check_intact(const Checkpoint& checkpoint, const Job& job);

/// For the file's own job. If the registry cannot make that, only the checksums are tested.
void check_intact(const Checkpoint& checkpoint, const Registry& registry);

}  // namespace episweep
