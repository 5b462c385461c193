#pragma once

// Snapshots in a result file. They are padded to one shape, and their own shapes are kept beside.

#include "engine/store/grid_writer.hpp"
#include "engine/store/inventory.hpp"

namespace episweep {

void write_snapshots(GridWriter& writer, const Job& job, const Totals& totals,
                     const Inventory& inventory);

/// Adds the frames of a block's points to `totals`.
void read_snapshots(const h5::Handle& root, const Job& job, const GridBlock& block, Totals& totals);

}  // namespace episweep
