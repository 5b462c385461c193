#pragma once

#include <filesystem>
#include <functional>
#include <string_view>
#include <thread>

namespace episweep {

/// Watches a draft while ranks write it together.
///
/// When a write fails on some of them, parallel HDF5 may leave all waiting for ever. So if the
/// draft stands still, and the disk is full or a long time has passed, this ends the process with
/// status 1, and the launcher then ends the others.
class WriteWatch {
 public:
  /// `last_words` is given the reason, on another thread.
  WriteWatch(const std::filesystem::path& draft,
             const std::function<void(std::string_view)>& last_words);

 private:
  std::jthread thread_;
};

}  // namespace episweep
