#include "drivers/commands/slurm/submission_folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <sstream>

#include "engine/base/error.hpp"
#include "engine/store/destination.hpp"

namespace episweep::slurm {
namespace {

namespace fs = std::filesystem;

std::string contents(const fs::path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

void put(const fs::path& file, std::string_view text, std::ios::openmode mode) {
  std::ofstream stream(file, mode);
  stream << text;
  stream.close();
  if (!stream) throw std::runtime_error(file.string() + ": cannot write it; is the disk full?");
}

fs::path located(const fs::path& output) {
  std::error_code ignored;
  const fs::path parent = fs::canonical(fs::absolute(output, ignored).parent_path(), ignored);
  if (!fs::is_directory(parent, ignored)) {
    throw InputError(output.string() + ": there is no such folder; choose another output with -o");
  }
  return parent / output.filename();
}

/// A name such as "b=0.5" has no extension to replace.
fs::path folder_beside(fs::path output) {
  if (output.extension() == ".h5") output.replace_extension();
  return output += ".shards";
}

}  // namespace

SubmissionFolder::SubmissionFolder(const fs::path& output, std::uint32_t shards,
                                   std::string_view job)
    : output_(located(output)),
      path_(folder_beside(output_)),
      shards_(shards),
      job_text_(fmt::format("{}\n{}", job_heading(shards), job)) {}

bool SubmissionFolder::holds_this_job() const {
  return contents(path_ / job_file) == job_text_;
}

Underway SubmissionFolder::underway() const {
  Underway underway = underway_in(path_);
  if (!underway.unrecorded.empty()) {
    throw InputError(fmt::format(
        "{}: its tasks are in the queue, though sbatch did not report them; wait for them or end "
        "them with 'scancel {}', and submit again",
        output_.string(), fmt::join(underway.unrecorded, " ")));
  }
  if (!underway.jobs.empty() && !holds_this_job()) {
    throw InputError(fmt::format(
        "{}: it is in the queue with another job or another --tasks; wait for that, end it with "
        "'scancel {}', or choose another output with -o",
        output_.string(), fmt::join(underway.jobs, " ")));
  }
  return underway;
}

fs::path SubmissionFolder::set_aside(const fs::path& file) {
  fs::path name = fs::path(file) += ".damaged";
  for (int copy = 2; fs::exists(name); ++copy) {
    name = fs::path(file) += fmt::format(".{}.damaged", copy);
  }
  fs::rename(file, name);
  return name;
}

void SubmissionFolder::create() const {
  std::error_code error;
  fs::create_directory(path_, error);
  if (error) {
    throw InputError(fmt::format("{}: cannot make the folder: {}; choose another output with -o",
                                 path_.string(), error.message()));
  }
  write(job_file, job_text_);
}

void SubmissionFolder::write(std::string_view name, std::string_view text) const {
  const fs::path draft = (path_ / name) += ".tmp";
  put(draft, text, std::ios::trunc);
  fs::rename(draft, path_ / name);
}

void SubmissionFolder::copy_output_to_base() const {
  create();
  const fs::path draft = (path_ / base_file) += ".tmp";
  fs::copy_file(output_, draft, fs::copy_options::overwrite_existing);
  sync_to_disk(draft);
  fs::rename(draft, path_ / base_file);
}

void SubmissionFolder::note_array(JobId job, std::uint32_t first_shard) const {
  put(path_ / record_file, fmt::format("{} array {}\n", job, first_shard), std::ios::app);
}

void SubmissionFolder::note_merge(JobId job) const {
  put(path_ / record_file, fmt::format("{} merge\n", job), std::ios::app);
}

}  // namespace episweep::slurm
