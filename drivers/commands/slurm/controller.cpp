#include "drivers/commands/slurm/controller.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

#include "engine/base/text.hpp"

namespace episweep::slurm {
namespace {

constexpr std::uint32_t default_array_limit = 1001;

std::optional<std::uint32_t> leading_number(std::string_view text) {
  std::uint32_t number = 0;
  const std::errc error = std::from_chars(text.data(), text.data() + text.size(), number).ec;
  return error == std::errc() ? std::optional(number) : std::nullopt;
}

/// From "MaxArraySize = 1001" or "...,max_array_tasks=500,...".
std::optional<std::uint32_t> setting(std::string_view configuration, std::string_view name) {
  const std::size_t equals = configuration.find('=', configuration.find(name));
  if (equals == std::string_view::npos) return std::nullopt;
  return leading_number(trim(configuration.substr(equals + 1)));
}

std::string answer_of(const Words& words) {
  const auto [status, text] = call(words, Streams::output_kept);
  if (!status) {
    throw std::runtime_error(
        fmt::format("cannot run {}; is this the login node of a SLURM cluster?", words.front()));
  }
  if (*status != 0) {
    throw std::runtime_error(fmt::format("{} failed with status {}", words.front(), *status));
  }
  return text;
}

}  // namespace

std::uint32_t array_limit() {
  const std::string text = call({"scontrol", "show", "config"}, Streams::everything_kept).text;
  const std::uint32_t size = setting(text, "MaxArraySize").value_or(default_array_limit);
  return std::min(size, setting(text, "max_array_tasks").value_or(size));
}

bool lacks_pmix() {
  const auto [status, text] = call({"srun", "--mpi=list"}, Streams::everything_kept);
  return status == 0 && text.find("pmix") == std::string::npos;
}

std::vector<Queued> queue() {
  // Any of these filters in the user's profile would hide some of the jobs.
  for (const char* filter : {"SQUEUE_ACCOUNT", "SQUEUE_LICENSES", "SQUEUE_NAMES",
                             "SQUEUE_PARTITION", "SQUEUE_QOS", "SQUEUE_STATES"}) {
    unsetenv(filter);
  }
  const std::string text = answer_of({"squeue", "--all", "--array", "--noheader",
                                      "--format=%F %K %Z", fmt::format("--user={}", getuid())});
  std::vector<Queued> jobs;
  for (const std::string_view line : split(text, '\n')) {
    const std::vector<std::string_view> fields = split(trim(line), ' ');
    const std::optional<JobId> job = leading_number(fields.front());
    if (!job || fields.size() < 2) continue;
    const std::string_view folder = line.substr(std::min(line.find('/'), line.size()));
    jobs.push_back({*job, leading_number(fields[1]), std::string(folder)});
  }
  return jobs;
}

JobId submit(const Words& sbatch) {
  // The answer is "ID" or "ID;CLUSTER". A site's wrapper may print lines of its own too.
  const std::string text = answer_of(sbatch);
  std::optional<JobId> job;
  for (const std::string_view line : split(text, '\n')) {
    const std::string_view first = trim(split(line, ';').front());
    if (to_number(first)) job = leading_number(first);
  }
  if (!job) throw std::runtime_error("sbatch gave no job id, but " + in_quotes(text));
  return *job;
}

}  // namespace episweep::slurm
