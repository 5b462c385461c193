#include "engine/run/write_watch.hpp"

#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "engine/store/destination.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr auto glance = 2s;

/// A cluster's file system may freeze for minutes, and then recover.
constexpr auto patience = 30min;

/// Why the draft will never be finished, or nothing once asked to stop.
std::optional<std::string> await_failure(const fs::path& draft, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any sleeper;
  fs::file_time_type last_change;
  auto still = 0s;
  while (!sleeper.wait_for(lock, stop, glance, [&] { return stop.stop_requested(); })) {
    std::error_code absent;
    const fs::file_time_type change = fs::last_write_time(draft, absent);
    still = std::exchange(last_change, change) == change ? still + glance : 0s;
    if (still >= patience) return "the file system has not answered for half an hour";
    if (still == 0s || absent) continue;
    if (const std::error_code error = cannot_grow(draft)) return error.message();
  }
  return std::nullopt;
}

}  // namespace

WriteWatch::WriteWatch(const fs::path& draft,
                       const std::function<void(std::string_view)>& last_words)
    : thread_([=](const std::stop_token& stop) {
        if (const std::optional<std::string> reason = await_failure(draft, stop)) {
          last_words(*reason);
          std::_Exit(EXIT_FAILURE);  // only the main thread may call MPI_Abort
        }
      }) {}

}  // namespace episweep
