#pragma once

// What a file keeps beside its sums for the sake of a fair sample, and of the run that resumes it.

#include <vector>

#include "engine/store/grid_writer.hpp"
#include "engine/store/result_writer.hpp"

namespace episweep {

/// A complete result of a whole job has none of it, and a complete shard only subtotals and
/// `Contents::first_shards`.
void write_unfinished(GridWriter& writer, const Contents& contents);

/// Adds it to a block of `totals`, whose other samples have been read.
void read_unfinished(const h5::Handle& root, const Job& job, const GridBlock& block,
                     Totals& totals);

/// `Totals::interrupted_seconds` of every point, or nothing.
std::vector<double> read_interruptions(const h5::Handle& root);

/// `Contents::first_shards`, or nothing.
std::vector<std::uint64_t> read_first_shards(const h5::Handle& root);

}  // namespace episweep
