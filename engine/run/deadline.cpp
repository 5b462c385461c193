#include "engine/run/deadline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <ctime>
#include <string>
#include <string_view>

#include "engine/base/host.hpp"
#include "engine/base/log.hpp"
#include "engine/base/slurm_time.hpp"
#include "engine/base/text.hpp"

namespace episweep {
namespace {

std::optional<double> ask_squeue(const std::string& job) {
  // One task of an array has the array's own number, and asking for it lists all the tasks.
  const std::string command =
      fmt::format("timeout 20 squeue --noheader --jobs={} --format='%A %L' 2>/dev/null", job);
  // NOLINTNEXTLINE(bugprone-command-processor): all that varies in the command is a number
  std::FILE* answer = popen(command.c_str(), "re");
  std::optional<std::string> left;
  for (std::array<char, 128> line{};
       answer != nullptr && std::fgets(line.data(), line.size(), answer) != nullptr;) {
    const std::vector<std::string_view> words = split(trim(line.data()), ' ');
    if (words.size() == 2 && words[0] == job) left = words[1];
  }
  if (answer) pclose(answer);
  if (left) return read_slurm_time(*left);
  log_warning("squeue did not say when job {} ends; give --time-limit to stop in good time", job);
  return std::nullopt;
}

std::optional<double> time_left() {
  const std::optional<double> job = number_in_environment("SLURM_JOB_ID");
  if (!job) return std::nullopt;
  // SLURM sets this from version 23.02 on.
  const double end = number_in_environment("SLURM_JOB_END_TIME").value_or(0);
  const auto now = static_cast<double>(std::time(nullptr));
  return end > now ? end - now : ask_squeue(number_text(*job));
}

}  // namespace

std::optional<double> slurm_time_limit() {
  constexpr double margin_seconds = 30;
  const std::optional<double> left = time_left();
  if (!left) return std::nullopt;
  return *left - std::min(margin_seconds, *left / 4);
}

}  // namespace episweep
