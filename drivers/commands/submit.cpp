#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdio>
#include <memory>

#include "drivers/commands/commands.hpp"
#include "drivers/commands/job_options.hpp"
#include "drivers/commands/long_replicas.hpp"
#include "drivers/commands/output_guard.hpp"
#include "drivers/commands/slurm/arrays.hpp"
#include "drivers/commands/slurm/environment.hpp"
#include "drivers/commands/slurm/search_folder.hpp"
#include "drivers/commands/slurm/shard_folder.hpp"
#include "drivers/commands/slurm/submission.hpp"
#include "drivers/commands/threshold.hpp"
#include "engine/base/error.hpp"
#include "engine/base/host.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/store/output_lock.hpp"
#include "engine/sweep/batches.hpp"
#include "engine/sweep/calibration.hpp"
#include "engine/sweep/footprint.hpp"

namespace episweep {
namespace {

using slurm::shell_line;

struct Script {
  std::string_view file, log;
};

constexpr Script task{"task.sbatch", "task-%A_%a"};
constexpr Script merge{"merge.sbatch", "merge-%j"};

/// Hands scripts to sbatch or, in a dry run, prints what it would do. Jobs are named by their ids
/// as text, since a dry run has only stand-ins for them.
class Sender {
 public:
  Sender(const slurm::Submission& submission, const slurm::SubmissionFolder& folder)
      : submission_(submission), folder_(folder) {}

  void write_scripts(bool has_base) const {
    if (!submission_.dry_run) folder_.create();
    slurm::TaskShape shape = submission_.shape;
    shape.has_base = has_base;
    const slurm::Scripts scripts = folder_.scripts(shape);
    write(task.file, scripts.task);
    write(merge.file, scripts.merge);
  }

  std::string send_array(const slurm::Array& array, const Words& after) {
    const std::string throttle =
        submission_.throttle ? fmt::format("%{}", *submission_.throttle) : "";
    Words words = sbatch({"--array=" + array.index_text() + throttle}, after, task);
    words.push_back(std::to_string(array.first_shard));
    if (submission_.dry_run) return pretend(words);
    const slurm::JobId job = slurm::submit(words);
    folder_.note_array(job, array.first_shard);
    return announce(job, array.shard_text());
  }

  void send_merge(const Words& after) {
    const Words words = sbatch({"--nodes=1", "--ntasks=1", "--ntasks-per-node=1"}, after, merge);
    if (submission_.dry_run) {
      pretend(words);
      return;
    }
    const slurm::JobId job = slurm::submit(words);
    folder_.note_merge(job);
    announce(job, "merge");
  }

 private:
  void write(std::string_view name, const std::string& script) const {
    if (submission_.dry_run) {
      fmt::print("==> {} <==\n{}\n", name, script);
    } else {
      folder_.write(name, script);
    }
  }

  /// Our `own` options follow the user's, and so outrank them.
  Words sbatch(const Words& own, const Words& after, Script script) const {
    Words words{"sbatch", "--parsable", "--chdir=" + folder_.path().string(),
                "--output=" + slurm::log_pattern(folder_.path(), script.log)};
    words.insert(words.end(), submission_.sbatch_options.begin(), submission_.sbatch_options.end());
    words.insert(words.end(), own.begin(), own.end());
    // With afterok, one failed task would leave no result at all, and the merge queued for ever.
    if (!after.empty())
      words.push_back(fmt::format("--dependency=afterany:{}", fmt::join(after, ":")));
    words.push_back((folder_.path() / script.file).string());
    return words;
  }

  std::string pretend(const Words& words) {
    fmt::print("{}\n", shell_line(words));
    return fmt::format("JOB{}", ++pretended_);
  }

  static std::string announce(slurm::JobId job, std::string_view what) {
    fmt::print("{} {}\n", job, what);
    std::fflush(stdout);
    return std::to_string(job);
  }

  const slurm::Submission& submission_;
  const slurm::SubmissionFolder& folder_;
  int pretended_ = 0;
};

std::vector<slurm::Array> arrays_for(const std::vector<std::uint32_t>& shards) {
  if (shards.empty()) return {};
  const std::uint32_t limit = slurm::array_limit();
  if (limit == 0) {
    throw std::runtime_error(
        "this cluster allows no job arrays (MaxArraySize = 0); submit 'episweep run' in a script "
        "of your own, such as jobs/sweep.sbatch");
  }
  return slurm::arrays_of(shards, limit);
}

void check_enough_work(std::uint64_t parts, std::string_view noun, std::uint32_t shards) {
  if (shards <= parts) return;
  throw InputError(fmt::format("--tasks {}: the job has only {}; use fewer tasks", shards,
                               count_text(parts, noun)));
}

/// Times a few replicas, unless they are too large for a login node.
void check_time_limit(const Job& job, std::optional<double> limit) {
  constexpr double calibration_seconds = 1;
  constexpr double most_bytes = 2e9;
  const Batches batches(job, /*in_shards=*/true);
  const double bytes = footprint_of(job, 0, batches, 1).total();
  if (bytes > std::min({most_bytes, machine_memory() / 2, process_memory() / 2})) {
    log_info("a replica is too large to time here; 'plan --time' says whether it fits a limit");
    return;
  }
  warn_if_too_long(calibrate(job, batches, calibration_seconds).longest, job, limit);
}

void clear_away(const slurm::SubmissionFolder::Survey& survey, bool dry_run) {
  for (const auto& [file, complaint] : survey.damaged) {
    if (dry_run) {
      log_warning("{}; it would be set aside and made again", complaint);
    } else {
      log_warning("{}; it is set aside as {}, and will be made again", complaint,
                  slurm::SubmissionFolder::set_aside(file).filename().string());
    }
  }
  if (dry_run) return;
  for (const std::filesystem::path& file : survey.outdated) std::filesystem::remove(file);
}

/// Sends what is neither finished nor in the queue, and a merge that waits for everything else.
void send_the_rest(const Job& job, const slurm::Submission& submission,
                   const slurm::SubmissionFolder& folder) {
  // The queue comes first: a task that leaves it meanwhile has written its file by then.
  const slurm::Underway underway = folder.underway();
  const slurm::SubmissionFolder::Survey survey = folder.survey(underway);
  const std::string result = std::filesystem::proximate(folder.result()).string();
  if (survey.output_is_complete) {
    log_info("{} is complete already", result);
    return;
  }
  if (survey.output_becomes_base) {
    log_info("{} holds a part of the job, which the tasks leave out", result);
    if (!submission.dry_run) folder.copy_output_to_base();
  }
  clear_away(survey, submission.dry_run);
  std::vector<std::uint32_t> shards = survey.unfinished;
  if (const std::size_t finished = submission.shape.shards - shards.size(); finished > 0) {
    log_info("finished already: {}", count_text(finished, "shard"));
  }
  const auto queued = [&](std::uint32_t shard) { return underway.shards.contains(shard); };
  if (const std::size_t left = std::erase_if(shards, queued); left > 0) {
    log_info("in the queue already: {}", count_text(left, "shard"));
  }
  if (shards.empty() && underway.ends_in_merge) {
    log_info("the merge is in the queue too, so there is nothing to submit");
    return;
  }

  const std::vector<slurm::Array> arrays = arrays_for(shards);
  // A search runs other replicas than the job's own.
  if (!shards.empty() && submission.search_options.empty())
    check_time_limit(job, submission.shape.seconds);
  slurm::clean_environment();
  Sender sender(submission, folder);
  sender.write_scripts(survey.has_base);
  Words jobs;
  for (const slurm::Array& array : arrays) {
    // A throttle holds within one array only, so throttled arrays run one after another.
    const bool waits = submission.throttle && !jobs.empty();
    jobs.push_back(sender.send_array(array, waits ? Words{jobs.back()} : Words{}));
  }
  for (const slurm::JobId earlier : underway.jobs) jobs.push_back(std::to_string(earlier));
  sender.send_merge(jobs);
  if (submission.dry_run) return;
  log_info("the result will be {}; follow it with: {}", result,
           shell_line({this_program().filename().string(), "status",
                       std::filesystem::proximate(folder.path()).string()}));
}

std::unique_ptr<slurm::SubmissionFolder> folder_for(const Job& job, const Arguments& arguments,
                                                    const slurm::Submission& submission) {
  const std::uint32_t shards = submission.shape.shards;
  if (!submission.search_options.empty()) {
    check_enough_work(count_searches(job, arguments), "threshold", shards);
    return std::make_unique<slurm::SearchFolder>(submission.output, job, submission.search_options,
                                                 shards);
  }
  const std::uint64_t batches = Batches(job, /*in_shards=*/true).size();
  check_enough_work(batches * job.replicas, "work unit", shards);
  guard_output(submission.output, OutputKind::result,
               inputs_of(job, arguments.text("JOB").value()));
  return std::make_unique<slurm::ShardFolder>(submission.output, job, shards);
}

ExitStatus submit(const Arguments& arguments, const Registry& registry) {
  const Job job = job_of(arguments, registry);
  const slurm::Submission submission = slurm::submission_of(arguments);
  slurm::use_one_cluster();
  const std::unique_ptr folder = folder_for(job, arguments, submission);
  const std::filesystem::path job_file = arguments.text("JOB").value();
  // The folder's own copy of the job may be submitted again, as long as that leaves it as it is.
  guard_output(folder->path() / slurm::job_file, OutputKind::submitted_job,
               inputs_of(job, arguments.has("--set") ? job_file : ""));

  std::optional<OutputLock> lock;  // two submissions at once would send every shard twice
  if (!submission.dry_run) lock.emplace(folder->path());
  send_the_rest(job, submission, *folder);
  return ExitStatus::complete;
}

}  // namespace

Command submit_command() {
  return {
      .name = "submit",
      .summary = "Run a job as a SLURM array and merge it; again, send only what is unfinished",
      .example = "episweep submit job.toml --tasks 16 --threads 8 --time 8h -- --account=physics",
      .options = slurm::submission_options(),
      .run = submit};
}

}  // namespace episweep
