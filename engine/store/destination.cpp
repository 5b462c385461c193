#include "engine/store/destination.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <stdexcept>
#include <string_view>
#include <system_error>

#include "engine/base/error.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view draft_prefix = "draft-";
constexpr std::string_view heartbeat_prefix = "rank-";

/// Follows links, so that a link to a result stays one and two names of a file share its lock.
fs::path resolved(const fs::path& output) {
  if (output.empty()) throw InputError("the output has no name; give one with -o");
  std::error_code error;
  fs::path path = fs::weakly_canonical(fs::absolute(output, error), error);
  while (!error && fs::is_symlink(path)) {  // to a file that is yet to be made
    path = fs::weakly_canonical(path.parent_path() / fs::read_symlink(path), error);
  }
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

fs::path draft_for(const fs::path& path) {
  std::random_device random;
  return (fs::path(path) += ".tmp") /
         fmt::format("{}{:08x}{:08x}", draft_prefix, random(), random());
}

/// Makes a new file with this range of bytes, and removes it again.
std::error_code try_to_allocate(const fs::path& file, off_t first, off_t bytes) {
  const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0) return {errno, std::generic_category()};
  int error = fallocate(descriptor, 0, first, bytes) == 0 ? 0 : errno;
  if (error == EOPNOTSUPP) {  // then the last byte has to stand for all
    error = pwrite(descriptor, "", 1, first + bytes - 1) == 1 && fsync(descriptor) == 0 ? 0 : errno;
  }
  close(descriptor);
  unlink(file.c_str());
  return {error, std::generic_category()};
}

/// Removes the files whose names start so, and then their folder if it is empty.
void remove_files(const fs::path& folder, std::string_view prefix) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; entry != end; entry.increment(error)) {
    if (entry->path().filename().string().starts_with(prefix)) unlink(entry->path().c_str());
  }
  rmdir(folder.c_str());
}

bool means_no_room(std::error_code error) {
  return error.value() == ENOSPC || error.value() == EDQUOT || error.value() == EFBIG;
}

}  // namespace

Destination::Destination(const fs::path& output)
    : path_(resolved(output)), draft_(draft_for(path_)), lock_(path_) {}

Destination::~Destination() {
  if (!lock_.held()) return;
  remove_files(draft_.parent_path(), heartbeat_prefix);
  remove_drafts();
}

void Destination::prepare_draft(double bytes) const {
  check_held(lock_);
  remove_drafts();
  std::error_code error;
  fs::create_directory(draft_.parent_path(), error);
  if (error) throw std::system_error(error, draft_.parent_path().filename().string());
  error = try_to_allocate(draft_, 0, static_cast<off_t>(bytes));
  if (means_no_room(error)) throw std::system_error(error);
}

void Destination::publish() const {
  check_held(lock_);
  std::error_code ignored;
  if (fs::exists(path_)) fs::permissions(draft_, fs::status(path_).permissions(), ignored);
  fs::rename(draft_, path_);
  sync_to_disk(path_.parent_path());
}

void Destination::remove_drafts() const {
  remove_files(draft_.parent_path(), draft_prefix);
}

fs::path heartbeat_file(const fs::path& draft, int rank) {
  return draft.parent_path() / fmt::format("{}{}", heartbeat_prefix, rank);
}

std::error_code cannot_grow(const fs::path& draft) {
  constexpr off_t next_bytes = 1 << 20;
  std::error_code error;
  const auto size = static_cast<off_t>(fs::file_size(draft, error));
  if (!error) error = try_to_allocate(fs::path(draft) += ".probe", size, next_bytes);
  return means_no_room(error) ? error : std::error_code();
}

void sync_to_disk(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor < 0 || fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) close(descriptor);
  // Some file systems cannot sync a folder.
  if (error != 0 && error != EINVAL) throw std::system_error(error, std::generic_category());
}

}  // namespace episweep
