#pragma once

#include <filesystem>
#include <thread>

namespace episweep {

/// Keeps two runs from writing the same result, by way of the file OUTPUT.lock.
///
/// A lock in the kernel dies with its holder, but a cluster's file system may have no such locks,
/// or only within one node, or keep those of a dead node. So the holder also touches the file every
/// few seconds. A lock that the kernel cannot vouch for is watched for a while, and taken over if
/// it shows no sign of life. So is, at sight, any lock that has been silent for minutes.
class OutputLock {
 public:
  /// Throws InputError if another run holds it, or if its folder cannot be written.
  explicit OutputLock(const std::filesystem::path& output);
  ~OutputLock();
  OutputLock(const OutputLock&) = delete;
  OutputLock& operator=(const OutputLock&) = delete;

  /// False if another run took this one for dead, as it may while this one is suspended.
  bool held() const;

  /// Whether some run has touched the lock of `output` lately, and is not known to have died.
  static bool looks_held(const std::filesystem::path& output);

 private:
  void remove_if_stale(const std::filesystem::path& output) const;

  std::filesystem::path path_;
  int descriptor_ = -1;
  std::jthread heartbeat_;
};

}  // namespace episweep
