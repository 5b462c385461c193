#include "engine/cluster/node_resources.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/host.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/cluster/launcher.hpp"
#include "engine/sweep/thread_pool.hpp"

namespace episweep {
namespace {

/// The values of the ranks on this one's node, its own among them.
template <class T>
std::vector<T> on_this_node(const Ranks& ranks, const T& own) {
  const std::string host = host_name();
  std::vector<T> values;
  for (Message& message : ranks.all_gather(Message().put_text(host).put(own))) {
    if (message.take_text() == host) values.push_back(message.take<T>());
  }
  return values;
}

/// `firsts` has the first processor of each rank on this node.
int share_of_processors(const std::vector<int>& firsts) {
  // Launchers give two ranks either the same processors or none in common.
  const auto sharers =
      static_cast<int>(std::count(firsts.begin(), firsts.end(), first_processor()));
  int share = usable_processors() / std::max(sharers, 1);
  if (const std::optional<int> quota = processor_quota()) {
    share = std::min(share, *quota / static_cast<int>(firsts.size()));
  }
  return std::min(share, count_in_environment("SLURM_CPUS_PER_TASK").value_or(share));
}

/// Empty if the launcher's binding does no harm.
std::string binding_warning(std::optional<int> wanted, int ranks_on_node) {
  const int processors = usable_processors();
  const Launch launch = this_launch();
  const bool bound_by_mpirun = launch.by_open_mpi && processors < parent_processors();
  if (!wanted) {
    if (!bound_by_mpirun || 2 * ranks_on_node * processors > parent_processors()) return "";
    return fmt::format("mpirun lets this run use {} of {} processors; give it '--bind-to none'",
                       ranks_on_node * processors, parent_processors());
  }
  if (*wanted <= processors) return "";
  const std::string cramped =
      fmt::format("{} threads are bound to {}", *wanted, count_text(processors, "processor"));
  if (bound_by_mpirun) {
    return fmt::format("{}; give mpirun '--bind-to none' or '--map-by slot:PE={}'", cramped,
                       *wanted);
  }
  if (launch.by_open_mpi || !launch.in_slurm_step) return "";
  return fmt::format("{}; give srun '--cpus-per-task={}'", cramped, *wanted);
}

}  // namespace

ThreadCounts assign_threads(const Ranks& ranks, std::optional<int> wanted) {
  if (!wanted) wanted = count_in_environment("OMP_NUM_THREADS");
  const std::vector<int> firsts = on_this_node(ranks, first_processor());
  ThreadCounts counts{std::clamp(wanted.value_or(share_of_processors(firsts)), 1, max_threads), 0};

  Message own;
  own.put(counts.threads).put_text(binding_warning(wanted, static_cast<int>(firsts.size())));
  std::string warning;
  for (Message& message : ranks.all_gather(own)) {
    counts.all_threads += message.take<int>();
    if (warning.empty()) warning = message.take_text();
  }
  if (ranks.is_master() && !warning.empty()) log_warning("{}", warning);
  return counts;
}

int least_share(const Ranks& ranks) {
  int least = share_of_processors(on_this_node(ranks, first_processor()));
  for (Message& message : ranks.all_gather(Message().put(least))) {
    least = std::min(least, message.take<int>());
  }
  return least;
}

void check_memory(const Ranks& ranks, const Footprint& own) {
  double on_node = 0;
  for (const double bytes : on_this_node(ranks, own.total())) on_node += bytes;
  ranks.together([&] {
    const auto check = [&](double needed, double available, std::string_view where) {
      if (needed <= available) return;
      throw InputError(fmt::format("the job needs about {} of memory, and {} {}; {}",
                                   bytes_text(needed), where, bytes_text(available), own.remedy()));
    };
    check(on_node, machine_memory(), "this machine has");
    check(own.total(), process_memory(), "'ulimit -v' allows");
  });
}

}  // namespace episweep
