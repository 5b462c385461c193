// Starts and ends MPI.

#include <fmt/format.h>

#include "engine/base/error.hpp"
#include "engine/base/signals.hpp"
#include "engine/cluster/launcher.hpp"
#include "engine/cluster/ranks.hpp"

namespace episweep {
namespace {

/// How long a rank that has failed waits for the others to fail or finish too.
constexpr double patience_seconds = 10;

class MpiSession {
 public:
  MpiSession() { MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &level_); }
  ~MpiSession() { MPI_Finalize(); }
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

  bool allows_threads() const { return level_ >= MPI_THREAD_FUNNELED; }

 private:
  int level_ = MPI_THREAD_SINGLE;
};

}  // namespace

void with_ranks(const std::function<void(const Ranks&)>& body) {
  catch_signals();
  const std::optional<int> expected = this_launch().size;
  if (expected == 1) {
    body(Ranks());
    return;
  }

  const MpiSession session;
  const Ranks ranks(MPI_COMM_WORLD);
  const Ranks leaving(MPI_COMM_WORLD);  // the body may leave `ranks` in the middle of anything
  if (!session.allows_threads()) throw InputError("this MPI library does not allow threads");
  if (expected && ranks.size() == 1) {
    throw InputError(fmt::format(
        "{} processes were started, but MPI does not connect them; use 'srun --mpi=pmix', or the "
        "mpirun of the library that episweep was built with",
        *expected));
  }

  std::exception_ptr error;
  try {
    body(ranks);
    leaving.barrier();
  } catch (...) {
    error = std::current_exception();
    if (!leaving.all_arrive_within(patience_seconds)) leaving.abort(error);
  }
  try {
    leaving.together([&] {
      if (error) std::rethrow_exception(error);
    });
  } catch (...) {
    if (ranks.is_master()) throw;
  }
}

}  // namespace episweep
