#pragma once

#include <filesystem>
#include <optional>

#include "engine/base/error.hpp"
#include "engine/cluster/ranks.hpp"
#include "engine/store/destination.hpp"
#include "engine/store/progress.hpp"
#include "engine/store/result_writer.hpp"
#include "engine/sweep/partition.hpp"
#include "engine/sweep/totals.hpp"

namespace episweep {

/// Holds a result file for a group of ranks, and writes its versions. Every member is collective,
/// and throws alike on all ranks.
class CheckpointWriter {
 public:
  /// Throws InputError if the output cannot be written, or if another run is writing it.
  CheckpointWriter(const Ranks& ranks, const std::filesystem::path& output);

  /// The master's output, by a name that is good on this rank whatever its working folder.
  const std::filesystem::path& file() const { return output_; }

  /// Where each version is written, before it replaces the file.
  const std::filesystem::path& draft() const { return draft_; }

  /// Whether there was a file already.
  bool found() const { return found_; }

  /// Throws InputError unless the disk has room for a result of this job.
  void check_room(const Job& job) const;

  /// Replaces the file with every rank's `totals`, or else leaves it as it was and throws.
  /// Gives the master's `progress`, with `done` counted from the totals.
  Progress save(const Job& job, const Partition& partition, const Totals& totals, Progress progress,
                std::span<const std::uint32_t> first_shards = {}) const;

 private:
  void write_draft(const Contents& contents) const;
  void write_in_parallel(const Contents& contents) const;

  const Ranks& ranks_;
  std::filesystem::path output_, draft_;
  std::optional<Destination> destination_;  ///< on the master
  bool found_ = false;
};

/// Adds what the user can do about an output that must not be replaced.
InputError with_ways_out(const InputError& refusal);

}  // namespace episweep
