#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <mutex>
#include <optional>
#include <vector>

#include "engine/sweep/work.hpp"

namespace episweep {

/// The units that a rank holds, between its main thread and the threads that compute.
///
/// A thread keeps a unit to itself and works through it in slices, so that few threads prepare the
/// same batch. With no unit left it takes half of another thread's, so none waits while work does.
class WorkQueue {
 public:
  explicit WorkQueue(int threads) : slots_(threads) {}

  // The main thread's side.

  void push(const Bundle& bundle);

  struct Need {
    bool low;  ///< half of the last bundle is gone: time to ask for the next
    int idle;  ///< threads for which there is nothing
  };
  Need need() const;

  /// What has been finished since the last call.
  std::vector<Cost> take_costs();

  /// Sleeps until the need has changed or the queue is closed, but no longer than `timeout`.
  void wait_for_change(std::chrono::duration<double> timeout);

  /// From now on, threads get nothing.
  void close();

  // The computing threads' side.

  /// Records the slice that the thread has `finished`, and gives it another if there is one: up to
  /// `most` replicas of the same batch, or the first of another.
  std::optional<Unit> next(int thread, const Cost& finished, std::uint32_t most);

  /// Sleeps until there may be work. Returns false if the queue is closed.
  bool wait_for_work();

 private:
  struct ThreadSlot {
    Unit unit;  ///< what is left of it
    Cost cost;  ///< not yet taken
    bool busy = false;
  };

  void record(ThreadSlot& slot, const Cost& finished);
  bool refill(ThreadSlot& slot);
  void announce_change();

  mutable std::mutex mutex_;
  std::condition_variable work_arrived_, need_changed_;
  std::deque<Unit> units_;
  std::vector<ThreadSlot> slots_;
  std::vector<Cost> costs_;
  std::uint64_t waiting_ = 0;  ///< replicas that no thread has begun
  std::uint64_t backlog_ = 0;  ///< their price
  std::uint64_t low_water_ = 0;
  bool changed_ = false;
  bool closed_ = false;
};

}  // namespace episweep
