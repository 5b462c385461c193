#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <unordered_map>
#include <vector>

#include "engine/job/job.hpp"
#include "engine/sweep/batches.hpp"
#include "engine/sweep/replica_time.hpp"
#include "engine/sweep/tally.hpp"
#include "engine/sweep/work_queue.hpp"

namespace episweep {

class BatchRunner;

/// The OpenMP threads of one rank. They run whatever is put in the queue, in the background, and
/// leave the thread that made them free to talk to other ranks and to write files.
class ThreadPool {
 public:
  /// The job and the batches must outlive the pool.
  ThreadPool(const Job& job, const Batches& batches, int threads);
  ~ThreadPool() { stop(); }

  int threads() const { return threads_; }
  WorkQueue& queue() { return queue_; }

  /// Takes what the threads have handed in, while they go on. A thread hands in its tally when it
  /// changes batch or stage or runs out of work, and several times a second in between.
  std::vector<Tally> take_tallies();
  std::size_t tally_bytes() const { return tally_bytes_; }

  /// Interrupts the replicas under way, and waits until all that ended have been handed in.
  void stop();

  /// The first exception that a thread met, which stopped them all. Null if there was none.
  std::exception_ptr failure() const;

  /// The longest of the replicas that were interrupted; of 0 seconds if there was none.
  ReplicaTime longest_cut_short() const;

 private:
  void work(int thread);
  void hand_in(BatchRunner& runner, double interrupted_seconds = 0);
  void fail(const std::exception_ptr& error);

  const Job& job_;
  const Batches& batches_;
  int threads_;
  WorkQueue queue_;

  mutable std::mutex mutex_;
  std::unordered_map<std::uint64_t, Tally> tallies_;  ///< by batch and stage
  std::atomic<std::size_t> tally_bytes_ = 0;
  std::exception_ptr failure_;
  ReplicaTime longest_cut_short_;

  /// Every step of every replica reads this, so nothing that changes shares its cache line.
  alignas(64) std::atomic<bool> stopping_ = false;
  std::jthread leader_;
};

/// The processors that OpenMP may use in this process.
int usable_processors();

}  // namespace episweep
