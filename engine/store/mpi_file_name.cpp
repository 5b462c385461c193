#include "engine/store/mpi_file_name.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>

namespace episweep {

MpiFileName::MpiFileName(const std::filesystem::path& file) : path_(file) {
  const std::filesystem::path folder = file.parent_path();
  if (folder.native().find(':') == std::string::npos) return;
  folder_ = open(folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC);
  if (folder_ < 0) throw std::system_error(errno, std::generic_category());
  path_ = std::filesystem::path("/proc/self/fd") / std::to_string(folder_) / file.filename();
}

MpiFileName::~MpiFileName() {
  if (folder_ >= 0) close(folder_);
}

}  // namespace episweep
