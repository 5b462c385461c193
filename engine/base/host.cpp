#include "engine/base/host.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <limits>
#include <vector>

#include "engine/base/text.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The folders of the control groups that hold this process, and of their parents.
std::vector<fs::path> control_groups() {
  std::vector<fs::path> folders;
  std::ifstream list("/proc/self/cgroup");
  for (std::string line; std::getline(list, line);) {  // NUMBER:CONTROLLERS:PATH
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    if (second == std::string::npos) continue;
    fs::path folder = fs::path("/sys/fs/cgroup") / line.substr(first, second - first);
    folders.push_back(folder);
    for (const fs::path& name : fs::path(line.substr(second + 1)).relative_path()) {
      folders.push_back(folder /= name);
    }
  }
  return folders;
}

}  // namespace

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

bool in_environment(const char* name) {
  return std::getenv(name) != nullptr;
}

std::optional<double> number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  return text ? to_number(split(text, ',').front()) : std::nullopt;
}

std::optional<int> count_in_environment(const char* name) {
  const double value = number_in_environment(name).value_or(0);
  if (value < 1 || value > std::numeric_limits<int>::max()) return std::nullopt;
  return static_cast<int>(value);
}

int first_processor() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return 0;
  int processor = 0;
  while (processor < CPU_SETSIZE && !CPU_ISSET(processor, &allowed)) ++processor;
  return processor;
}

int parent_processors() {
  cpu_set_t allowed;
  return sched_getaffinity(getppid(), sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 0;
}

std::optional<int> processor_quota() {
  double least = unlimited;
  for (const fs::path& folder : control_groups()) {
    double time = 0;
    double period = 0;
    const bool limited = std::ifstream(folder / "cpu.max") >> time >> period ||
                         (std::ifstream(folder / "cpu.cfs_quota_us") >> time &&
                          std::ifstream(folder / "cpu.cfs_period_us") >> period);
    if (limited && time > 0 && period > 0) least = std::min(least, time / period);
  }
  if (least == unlimited) return std::nullopt;
  return static_cast<int>(std::ceil(least));
}

double machine_memory() {
  double least =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const fs::path& folder : control_groups()) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      if (double limit = 0; std::ifstream(folder / name) >> limit) least = std::min(least, limit);
    }
  }
  return least;
}

double process_memory() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return static_cast<double>(limit.rlim_cur);
}

}  // namespace episweep
