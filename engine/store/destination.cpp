#include "engine/store/destination.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <stdexcept>
#include <system_error>

#include "engine/base/error.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

/// Follows links, so that a link to a result stays one and two names of a file share its lock.
fs::path resolved(const fs::path& output) {
  if (output.empty()) throw InputError("the output has no name; give one with -o");
  std::error_code error;
  fs::path path = fs::weakly_canonical(fs::absolute(output, error), error);
  if (error) {
    throw InputError(fmt::format("{}: cannot write there: {}; choose another output with -o",
                                 output.string(), error.message()));
  }
  if (!path.has_filename() || (fs::exists(path) && !fs::is_regular_file(path))) {
    throw InputError(
        fmt::format("{}: the output must be an ordinary file, such as out.h5", output.string()));
  }
  return path;
}

void check_held(const OutputLock& lock) {
  if (!lock.held()) throw std::runtime_error("its lock was removed or taken by another run");
}

}  // namespace

Destination::Destination(const fs::path& output)
    : path_(resolved(output)), draft_(fs::path(path_) += ".tmp"), lock_(path_) {}

Destination::~Destination() {
  if (lock_.held()) unlink(draft_.c_str());
}

void Destination::check_room(double bytes) const {
  check_held(lock_);
  unlink(draft_.c_str());
  const int descriptor = open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0) throw std::system_error(errno, std::generic_category());
  const int error = fallocate(descriptor, 0, 0, static_cast<off_t>(bytes)) == 0 ? 0 : errno;
  close(descriptor);
  unlink(draft_.c_str());
  if (error == ENOSPC || error == EDQUOT || error == EFBIG) {
    throw std::system_error(error, std::generic_category());
  }
}

void Destination::publish() const {
  check_held(lock_);
  std::error_code ignored;
  if (fs::exists(path_)) fs::permissions(draft_, fs::status(path_).permissions(), ignored);
  fs::rename(draft_, path_);
  sync_to_disk(path_.parent_path());
}

void sync_to_disk(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor < 0 || fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) close(descriptor);
  // Some file systems cannot sync a folder.
  if (error != 0 && error != EINVAL) throw std::system_error(error, std::generic_category());
}

}  // namespace episweep
