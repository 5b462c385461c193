#include "drivers/commands/slurm/environment.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/base/host.hpp"
#include "engine/base/log.hpp"
#include "engine/base/text.hpp"

namespace episweep::slurm {
namespace {

using namespace std::string_view_literals;

/// The first would make an array of the merge. The others outrank the script, or split its log.
constexpr std::array overriding{"SBATCH_ARRAY_INX", "SBATCH_ERROR", "SBATCH_NO_REQUEUE",
                                "SBATCH_OPEN_MODE", "SBATCH_SIGNAL"};

/// Inside a job, names that begin like this describe that job. A new job gets its own values for
/// some of them only, and srun would take the others for options.
constexpr std::array of_a_job{"SLURM_"sv, "SLURMD_"sv, "SRUN_CPUS_PER_TASK"sv,
                              "PMI_"sv,   "PMIX_"sv,   "OMPI_COMM_WORLD_"sv};

/// These are the exceptions: they describe the cluster.
constexpr std::array of_the_cluster{"SLURM_CLUSTERS"sv, "SLURM_CONF"sv,  "SLURM_JWT"sv,
                                    "SLURM_MPI_TYPE"sv, "SLURM_PMIX_"sv, "SLURM_SACK_"sv,
                                    "PMIX_MCA_"sv};

bool starts_with_any(std::string_view name, std::span<const std::string_view> beginnings) {
  return std::any_of(beginnings.begin(), beginnings.end(),
                     [&](std::string_view beginning) { return name.starts_with(beginning); });
}

void forget_enclosing_job() {
  std::vector<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view name = split(*entry, '=').front();
    if (starts_with_any(name, of_a_job) && !starts_with_any(name, of_the_cluster)) {
      names.emplace_back(name);
    }
  }
  for (const std::string& name : names) unsetenv(name.c_str());
}

}  // namespace

void clean_environment() {
  if (in_environment("SLURM_JOB_ID")) forget_enclosing_job();
  for (const char* name : overriding) {
    if (!in_environment(name)) continue;
    log_info("{} is left out, since it would override the scripts", name);
    unsetenv(name);
  }
}

void use_one_cluster() {
  // Only sbatch heeds the second name, and it prefers the first.
  const char* name = in_environment("SLURM_CLUSTERS") ? "SLURM_CLUSTERS" : "SBATCH_CLUSTERS";
  const char* value = std::getenv(name);
  if (value == nullptr) return;
  const std::string cluster = value;
  if (cluster == "all" || cluster.find(',') != std::string::npos) {
    throw InputError(
        fmt::format("{} is {}, but the merge can wait only for tasks on its own cluster; name one",
                    name, in_quotes(cluster)));
  }
  setenv("SLURM_CLUSTERS", cluster.c_str(), 1);
  unsetenv("SBATCH_CLUSTERS");
}

}  // namespace episweep::slurm
