#include "engine/run/rank_watch.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <mutex>
#include <string>
#include <utility>

#include "engine/base/host.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/signals.hpp"
#include "engine/base/stopwatch.hpp"
#include "engine/store/destination.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

// Silence is counted in the watcher's own beats, and not by the clock. So it does not count while
// the watcher stands still too, as when SLURM suspends the job or the file system freezes.
constexpr int beats_to_warn = 10;
constexpr int beats_to_end = 20;

/// While there is time, a silent node gets this long to recover.
constexpr double patience_seconds = 30 * 60;

/// Many ranks beat more slowly, so that all together touch no more than 40 files a second.
double beat_seconds(int ranks) {
  return std::max(1.5, ranks / 40.0);
}

/// Nothing if the file cannot be seen. Opening it makes NFS ask the server instead of its cache.
std::optional<fs::file_time_type> last_beat(const fs::path& file) {
  const std::ifstream refresh(file);
  std::error_code error;
  const fs::file_time_type time = fs::last_write_time(file, error);
  return error ? std::nullopt : std::optional(time);
}

struct Watcher {
  fs::path own_file;
  fs::path next_file;
  std::string next_rank;  ///< "rank 2 on node7"
  double beat;
  double time_limit;
  Stopwatch running{};

  void operator()(const std::stop_token& stop) const;
  void heed_silence(int beats) const;
};

void Watcher::operator()(const std::stop_token& stop) const {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any sleeper;
  const std::chrono::duration<double> pause(beat);
  std::optional<fs::file_time_type> last = last_beat(next_file);
  for (int silent = 0;
       !sleeper.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); });) {
    utimensat(AT_FDCWD, own_file.c_str(), nullptr, 0);
    const std::optional<fs::file_time_type> latest = last_beat(next_file);
    if (std::exchange(last, latest) == latest && latest) {
      heed_silence(++silent);
    } else if (std::exchange(silent, 0) >= beats_to_warn) {
      log_warning("{} goes on", next_rank);
    }
  }
}

void Watcher::heed_silence(int beats) const {
  const std::string silence =
      fmt::format("{} has been silent for {}", next_rank, duration_text(beats * beat));
  if (beats == beats_to_warn) log_warning("{}; nothing can be saved without it", silence);
  const bool due =
      stop_signal() || running.seconds() >= time_limit || beats * beat >= patience_seconds;
  if (beats < beats_to_end || !due) return;
  log_error(
      "{}, so the run ends; the output is as it was last saved, and the same command goes on "
      "from there",
      silence);
  std::_Exit(EXIT_FAILURE);  // only the main thread may call MPI_Abort
}

}  // namespace

RankWatch::RankWatch(const Ranks& ranks, const fs::path& draft, std::optional<double> time_limit) {
  if (ranks.size() == 1) return;
  // A rank that cannot make its file goes unwatched. Writing the result will tell what is wrong.
  const fs::path own_file = heartbeat_file(draft, ranks.rank());
  std::error_code ignored;
  fs::create_directory(own_file.parent_path(), ignored);
  std::ofstream(own_file).close();

  const int next = (ranks.rank() + 1) % ranks.size();
  const std::string host = ranks.all_gather(Message().put_text(host_name()))[next].take_text();
  const double limit = time_limit.value_or(std::numeric_limits<double>::infinity());
  thread_ =
      std::jthread(Watcher{.own_file = own_file,
                           .next_file = heartbeat_file(draft, next),
                           .next_rank = fmt::format("rank {} on {}", next, host),
                           .beat = beat_seconds(ranks.size()),
                           .time_limit = ranks.broadcast(Message().put(limit)).take<double>()});
}

}  // namespace episweep
