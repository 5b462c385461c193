#pragma once

#include <filesystem>

namespace episweep {

/// A name by which this process can give a file to MPI-IO, for as long as the object lives.
///
/// ROMIO reads whatever comes before a colon as a kind of file system. So a folder with a colon in
/// its path is opened, and named by its descriptor.
class MpiFileName {
 public:
  /// The file's own name must have no colon. Throws std::system_error.
  explicit MpiFileName(const std::filesystem::path& file);
  ~MpiFileName();
  MpiFileName(const MpiFileName&) = delete;
  MpiFileName& operator=(const MpiFileName&) = delete;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  int folder_ = -1;
};

}  // namespace episweep
