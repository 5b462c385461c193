#include "drivers/commands/slurm/search_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/job/job_file.hpp"

namespace episweep::slurm {
namespace {

namespace fs = std::filesystem;

fs::path checked(const fs::path& output) {
  std::error_code ignored;
  if (fs::exists(output, ignored) && !fs::is_directory(output, ignored)) {
    throw InputError(output.string() +
                     ": the output of a search is a folder; choose another with -o");
  }
  const fs::path whole = fs::absolute(output, ignored).lexically_normal();
  return whole.has_filename() ? whole : whole.parent_path();
}

/// The options are part of the text, so that other options make another job.
std::string job_text(const Job& job, const Words& options) {
  std::string line = shell_line(options);
  std::replace_if(line.begin(), line.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
  return fmt::format("{} {}\n{}", search_heading, line, to_toml(job));
}

}  // namespace

SearchFolder::SearchFolder(const fs::path& output, const Job& job, Words options,
                           std::uint32_t shards)
    : SubmissionFolder(checked(output), shards, job_text(job, options)),
      options_(std::move(options)) {}

Scripts SearchFolder::scripts(const TaskShape& shape) const {
  return search_scripts(result(), options_, shape);
}

SubmissionFolder::Survey SearchFolder::survey(const Underway& /*underway*/) const {
  if (!is_search(path())) {
    const fs::path foreign = submitted_shards(path()) ? path() : result();
    if (fs::exists(foreign)) {
      throw InputError(foreign.string() +
                       ": it is not from this submission; move it away, or choose another output "
                       "with -o");
    }
  }

  // Rounds are named after their jobs, so another search can use the same output. What was done for
  // the last one then counts for nothing, as it does if the output has been removed.
  const bool goes_on = holds_this_job() && fs::is_directory(output());
  Survey survey{.output_is_complete = goes_on && fs::exists(result())};
  if (!goes_on) survey.outdated.push_back(result());
  for (std::uint32_t shard = 0; shard < shards(); ++shard) {
    const fs::path mark = path() / done_file(shard);
    if (!goes_on) survey.outdated.push_back(mark);
    if (!goes_on || !fs::exists(mark)) survey.unfinished.push_back(shard);
  }
  return survey;
}

}  // namespace episweep::slurm
