#include "engine/store/output_lock.hpp"
#include "engine/base/log.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <fstream>
#include <memory>
#include <mutex>
#include <string>
#include <system_error>

#include "engine/base/error.hpp"
#include "engine/base/host.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr auto heartbeat = 2s;

/// A lock that stays untouched for this long while we watch is stale.
constexpr auto patience = 15s;

/// A lock this old is stale at sight: no two clocks of a cluster differ by as much.
constexpr auto old_age = 10min;

fs::path lock_path(const fs::path& output) {
  return fs::path(output) += ".lock";
}

/// Opening the file makes NFS ask the server instead of its cache.
fs::file_time_type last_touched(const fs::path& path) {
  const std::ifstream refresh(path);
  std::error_code gone;
  return fs::last_write_time(path, gone);
}

bool touched_within(const fs::path& path, std::chrono::seconds age) {
  return last_touched(path) > fs::file_time_type::clock::now() - age;
}

bool shows_life(const fs::path& path) {
  if (!touched_within(path, old_age)) return false;
  log_info("{} exists; watching for up to {} s whether its run is alive", path.string(),
           patience.count());
  const fs::file_time_type first = last_touched(path);
  for (auto waited = 0ms; waited < patience; waited += 250ms) {
    std::this_thread::sleep_for(250ms);
    if (last_touched(path) != first) return fs::exists(path);
  }
  return false;
}

bool same_file(int descriptor, const fs::path& path) {
  struct stat opened{};
  struct stat named{};
  return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

struct CloseFile {
  void operator()(std::FILE* opened) const { std::fclose(opened); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

/// What a lock file says of its run.
struct Holder {
  std::string host = "another host";
  std::string process = "unknown";

  explicit Holder(const fs::path& path) { std::ifstream(path) >> host >> process; }

  /// Only then does the kernel know whether it lives. A holder names itself once it has the lock
  /// in the kernel, so one that is named and has none is dead.
  bool is_local() const { return host == host_name(); }
};

/// Whether the kernel has locks here, and no run has this one. Those who ask do not hinder each
/// other.
bool is_free(int descriptor) {
  return flock(descriptor, LOCK_SH | LOCK_NB) == 0 && flock(descriptor, LOCK_UN) == 0;
}

[[noreturn]] void refuse_unwritable(const fs::path& output, int error) {
  throw InputError(fmt::format("{}: cannot write there: {}; choose another output with -o",
                               output.string(), std::generic_category().message(error)));
}

}  // namespace

OutputLock::OutputLock(const fs::path& output) : path_(lock_path(output)) {
  while ((descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) < 0) {
    if (errno != EEXIST) refuse_unwritable(output, errno);
    remove_if_stale(output);
  }
  flock(descriptor_, LOCK_EX);  // where it fails, the heartbeat serves alone
  const std::string holder = fmt::format("{} {}\n", host_name(), getpid());
  if (write(descriptor_, holder.data(), holder.size()) < 0) {
    const int error = errno;
    unlink(path_.c_str());
    close(descriptor_);
    refuse_unwritable(output, error);
  }

  heartbeat_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    while (!sleeper.wait_for(lock, stop, heartbeat, [&] { return stop.stop_requested(); })) {
      futimens(descriptor_, nullptr);
    }
  });
}

OutputLock::~OutputLock() {
  heartbeat_.request_stop();
  heartbeat_.join();
  if (held()) unlink(path_.c_str());
  close(descriptor_);
}

bool OutputLock::held() const {
  return same_file(descriptor_, path_);
}

bool OutputLock::looks_held(const fs::path& output) {
  std::error_code ignored;
  const fs::path path = lock_path(fs::weakly_canonical(output, ignored));
  const File file(std::fopen(path.c_str(), "re"));
  if (file && Holder(path).is_local() && is_free(fileno(file.get()))) return false;
  return touched_within(path, patience);
}

void OutputLock::remove_if_stale(const fs::path& output) const {
  const File file(std::fopen(path_.c_str(), "r+e"));
  if (!file) {
    if (errno == ENOENT && !fs::is_symlink(path_)) return;  // just released
    throw InputError(fmt::format("{}: cannot open it: {}; remove it if no run is using {}",
                                 path_.string(), std::generic_category().message(errno),
                                 output.string()));
  }
  const Holder holder(path_);
  const int descriptor = fileno(file.get());
  // If we get the kernel's lock we keep it, so that no other run removes the file at the same time.
  const int error = flock(descriptor, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
  bool alive = false;
  if (!holder.is_local() || (error != 0 && error != EWOULDBLOCK)) {
    // An NFS server may keep the locks of a node that has died, so only the heartbeat counts.
    if (error == 0) flock(descriptor, LOCK_UN);
    alive = shows_life(path_);
  } else if (error == EWOULDBLOCK) {
    if (is_free(descriptor)) return;  // someone was only asking
    alive = touched_within(path_, old_age);
  }

  if (alive) {
    throw InputError(
        fmt::format("{}: another run is writing it (process {} on {}); wait for that one, or "
                    "choose another output with -o",
                    output.string(), holder.process, holder.host));
  }
  if (same_file(descriptor, path_) && unlink(path_.c_str()) != 0 && errno != ENOENT) {
    refuse_unwritable(output, errno);
  }
}

}  // namespace episweep
