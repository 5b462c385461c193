#pragma once

#include <filesystem>
#include <system_error>

#include "engine/store/output_lock.hpp"

namespace episweep {

/// The place of a result file, reserved for one run. Each version of the file is written to a draft
/// and then renamed, so a reader or a crash finds the old version or the new, and never a mixture.
///
/// Drafts go in the folder OUTPUT.tmp, under a name that no other run has. MPI-IO names files and
/// semaphores after them, and those that a killed run leaves must not hinder the next.
class Destination {
 public:
  /// Throws InputError if the place is taken or cannot be written.
  explicit Destination(const std::filesystem::path& output);
  ~Destination();

  /// Both are absolute.
  const std::filesystem::path& path() const { return path_; }
  const std::filesystem::path& draft() const { return draft_; }

  /// Clears away old drafts. Throws std::runtime_error, with the reason alone, unless a new one of
  /// this size can be written: MPI-IO copes badly with a full disk, so this finds out first.
  void prepare_draft(double bytes) const;

  /// Makes the draft the result, durably. Throws std::runtime_error with the reason alone.
  void publish() const;

 private:
  void remove_drafts() const;

  std::filesystem::path path_, draft_;
  OutputLock lock_;
};

/// The file by which a rank shows that it is alive. It is removed with the draft's Destination.
std::filesystem::path heartbeat_file(const std::filesystem::path& draft, int rank);

/// The error, if any, with which a full disk, a quota or a limit keeps a draft from growing.
std::error_code cannot_grow(const std::filesystem::path& draft);

/// Waits until this node's writes to a file or folder are on the disk. Throws std::system_error.
void sync_to_disk(const std::filesystem::path& path);

}  // namespace episweep
