#pragma once

#include <filesystem>

#include "engine/store/output_lock.hpp"

namespace episweep {

/// The place of a result file, reserved for one run. Each version of the file is written to a draft
/// and then renamed, so a reader or a crash finds the old version or the new, and never a mixture.
class Destination {
 public:
  /// Throws InputError if the place is taken or cannot be written.
  explicit Destination(const std::filesystem::path& output);
  ~Destination();

  /// Both are absolute.
  const std::filesystem::path& path() const { return path_; }
  const std::filesystem::path& draft() const { return draft_; }

  /// Throws std::runtime_error, with the reason alone, unless a draft of this size can be written.
  /// MPI-IO does not always report a full disk, so this finds out first.
  void check_room(double bytes) const;

  /// Makes the draft the result, durably. Throws std::runtime_error with the reason alone.
  void publish() const;

 private:
  std::filesystem::path path_, draft_;
  OutputLock lock_;
};

/// Waits until this node's writes to a file or folder are on the disk. Throws std::system_error.
void sync_to_disk(const std::filesystem::path& path);

}  // namespace episweep
