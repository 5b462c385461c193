#pragma once

#include <mpi.h>

#include <exception>
#include <functional>
#include <optional>
#include <vector>

#include "engine/cluster/message.hpp"

namespace episweep {

/// The processes that work together. A process that is alone makes no MPI call.
///
/// A member marked collective must be called by all of them, in the same order. Ranks that wait
/// sleep, and leave their cores to those that compute.
class Ranks {
 public:
  /// This process alone.
  Ranks() = default;

  /// The processes of a communicator, which is duplicated. Collective.
  explicit Ranks(MPI_Comm communicator);

  Ranks(Ranks&& other) noexcept;
  Ranks& operator=(Ranks&&) = delete;
  ~Ranks();

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_master() const { return rank_ == 0; }

  /// Nothing for a process that is alone.
  std::optional<MPI_Comm> communicator() const;

  /// The first `count` ranks as a group of their own; nothing on the others. Collective.
  std::optional<Ranks> first(int count) const;

  /// Collective.
  void barrier() const;

  /// A barrier that gives up after a time. If it does, only `abort` may follow.
  bool all_arrive_within(double seconds) const;

  /// The message of `root`, on every rank. Collective.
  Message broadcast(const Message& message, int root = 0) const;

  /// Every rank's message, on every rank. Collective.
  std::vector<Message> all_gather(const Message& message) const;

  /// Runs a step that makes no collective call. If it throws on any rank, all throw the error of
  /// the first such rank: an InputError as such, and any other as std::runtime_error. Collective.
  void together(const std::function<void()>& step) const;

  /// For an error that the other ranks cannot be told of: logs it, and ends them all with status 1.
  /// A process that is alone throws it instead.
  [[noreturn]] void abort(const std::exception_ptr& error) const;

 private:
  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

/// Runs a command's `body` on every rank, once in the life of the process. MPI is started only if a
/// launcher made several processes. From here on, a signal to stop is noted in `stop_signal()`.
///
/// An error on any rank is thrown on the master alone, so that it is reported once. If the others
/// are left waiting for the rank that failed, all are ended.
void with_ranks(const std::function<void(const Ranks&)>& body);

}  // namespace episweep
