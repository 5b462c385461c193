#include "engine/cluster/ranks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <new>
#include <numeric>
#include <thread>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/host.hpp"
#include "engine/base/log.hpp"
#include "engine/base/stopwatch.hpp"

namespace episweep {
namespace {

/// Returns whether the request was completed in time. MPI_Wait would spin.
bool await(MPI_Request& request, double patience = std::numeric_limits<double>::infinity()) {
  for (const Stopwatch waited; waited.seconds() < patience;) {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0) return true;
    std::this_thread::sleep_for(
        std::chrono::duration<double>(std::min(waited.seconds() / 16, 0.01)));
  }
  return false;
}

struct Complaint {
  bool bad_input = false;
  std::string text;
};

Complaint complaint_of(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const InputError& refusal) {
    return {true, refusal.what()};
  } catch (const std::bad_alloc&) {
    return {false, "out of memory"};
  } catch (const std::exception& failure) {
    return {false, failure.what()};
  } catch (...) {
    return {false, "an unknown error"};
  }
}

}  // namespace

Ranks::Ranks(MPI_Comm communicator) {
  MPI_Comm_rank(communicator, &rank_);
  MPI_Comm_size(communicator, &size_);
  if (size_ > 1) MPI_Comm_dup(communicator, &communicator_);
}

Ranks::Ranks(Ranks&& other) noexcept
    : communicator_(std::exchange(other.communicator_, MPI_COMM_NULL)),
      rank_(other.rank_),
      size_(other.size_) {}

Ranks::~Ranks() {
  if (communicator_ != MPI_COMM_NULL) MPI_Comm_free(&communicator_);
}

std::optional<MPI_Comm> Ranks::communicator() const {
  if (size_ == 1) return std::nullopt;
  return communicator_;
}

std::optional<Ranks> Ranks::first(int count) const {
  if (size_ == 1) return Ranks();
  barrier();
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(communicator_, rank_ < count ? 0 : MPI_UNDEFINED, rank_, &part);
  if (part == MPI_COMM_NULL) return std::nullopt;
  Ranks group(part);
  MPI_Comm_free(&part);
  return group;
}

void Ranks::barrier() const {
  all_arrive_within(std::numeric_limits<double>::infinity());
}

bool Ranks::all_arrive_within(double seconds) const {
  if (size_ == 1) return true;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(communicator_, &request);
  return await(request, seconds);
}

Message Ranks::broadcast(const Message& message, int root) const {
  if (size_ == 1) return message;
  std::vector<std::uint64_t> words(message.words().begin(), message.words().end());
  int count = static_cast<int>(words.size());
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibcast(&count, 1, MPI_INT, root, communicator_, &request);
  await(request);
  words.resize(count);
  MPI_Ibcast(words.data(), count, MPI_UINT64_T, root, communicator_, &request);
  await(request);
  return Message(std::move(words));
}

std::vector<Message> Ranks::all_gather(const Message& message) const {
  if (size_ == 1) return {message};
  const int count = static_cast<int>(message.words().size());
  std::vector<int> counts(size_);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator_, &request);
  await(request);

  std::vector<int> starts(size_ + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<std::uint64_t> words(starts.back());
  MPI_Iallgatherv(message.words().data(), count, MPI_UINT64_T, words.data(), counts.data(),
                  starts.data(), MPI_UINT64_T, communicator_, &request);
  await(request);

  std::vector<Message> messages;
  messages.reserve(size_);
  for (int rank = 0; rank < size_; ++rank) {
    messages.emplace_back(
        std::vector(words.begin() + starts[rank], words.begin() + starts[rank + 1]));
  }
  return messages;
}

void Ranks::together(const std::function<void()>& step) const {
  if (size_ == 1) {
    step();
    return;
  }
  Message own;
  int culprit = size_;
  try {
    step();
  } catch (...) {
    const auto [bad_input, text] = complaint_of(std::current_exception());
    own.put(bad_input).put_text(
        is_master() ? text : fmt::format("rank {} on {}: {}", rank_, host_name(), text));
    culprit = rank_;
  }
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, communicator_, &request);
  await(request);
  if (culprit == size_) return;

  Message complaint = broadcast(own, culprit);
  if (complaint.take<bool>()) throw InputError(complaint.take_text());
  throw std::runtime_error(complaint.take_text());
}

void Ranks::abort(const std::exception_ptr& error) const {
  if (size_ == 1) std::rethrow_exception(error);
  log_error("{}", complaint_of(error).text);
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  std::_Exit(EXIT_FAILURE);
}

}  // namespace episweep
