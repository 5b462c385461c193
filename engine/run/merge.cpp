#include "engine/run/merge.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <set>
#include <tuple>

#include "engine/base/error.hpp"
#include "engine/base/quantities.hpp"
#include "engine/cluster/node_resources.hpp"
#include "engine/job/job_file.hpp"
#include "engine/run/checkpoint_writer.hpp"
#include "engine/run/rank_watch.hpp"
#include "engine/run/warnings.hpp"
#include "engine/store/earlier_result.hpp"
#include "engine/store/read_errors.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

struct Source {
  fs::path file;
  Progress progress;
  std::size_t points;
  std::uint32_t replicas;
};

struct Survey {
  Job job;  ///< with the most replicas that any file asks for
  std::vector<Source> sources;
};

void check_is_part(const EarlierResult& earlier, const fs::path& file) {
  if (earlier.obstacles().empty()) return;
  throw InputError(fmt::format("{}: it holds another job than the other files to merge ({})",
                               file.string(), fmt::join(earlier.obstacles(), "; ")));
}

/// A shard with another value of a fixed parameter is a stray one, and no reason for a new axis.
bool may_join(const Job& joined, std::span<const Job> jobs, std::span<const Source> sources) {
  const auto is_whole = [](const Source& source) { return source.progress.shard.whole(); };
  if (std::all_of(sources.begin(), sources.end(), is_whole)) return true;
  std::set<std::string> swept;
  for (const Job& job : jobs) {
    for (const Axis* axis : job.swept()) swept.insert(axis->name);
  }
  return joined.swept().size() <= swept.size();
}

Survey survey_of(std::span<const fs::path> inputs, const Registry& registry) {
  Survey survey;
  std::vector<Job> jobs;
  for (const fs::path& file : inputs) {
    const Checkpoint checkpoint(file);
    Job job = checkpoint.job(registry);
    survey.sources.push_back({file, checkpoint.progress(), job.points(), job.replicas});
    const auto same = [&](const Job& known) { return differences(known, job).empty(); };
    if (std::none_of(jobs.begin(), jobs.end(), same)) jobs.push_back(std::move(job));
  }
  survey.job = spanning_job(jobs);
  if (!may_join(survey.job, jobs, survey.sources)) survey.job = jobs.front();
  for (const Source& source : survey.sources) {
    check_is_part(EarlierResult(source.file, survey.job), source.file);
    survey.job.replicas = std::max(survey.job.replicas, source.replicas);
  }
  // In this order an old copy of a shard comes after the new one, and a merge after its parts.
  std::sort(survey.sources.begin(), survey.sources.end(), [](const auto& a, const auto& b) {
    return std::tie(a.progress.shard.count, a.progress.done, a.file) >
           std::tie(b.progress.shard.count, b.progress.done, b.file);
  });
  return survey;
}

/// The sum of the files so far.
struct Merger {
  Totals totals;
  std::vector<bool> seen;  ///< at each point of the totals: whether some file's grid has had it
  std::set<Shard> shards{};

  bool add_point(const Totals& more, std::size_t point, const Source& source);
};

/// Sums cannot be taken apart. So of two sets of replicas that overlap, one must hold the other.
/// Returns whether the totals gained anything.
///
/// The slowest shard sets the frontier, even if it has no replica yet: those that are further on
/// may owe that to small outbreaks.
bool Merger::add_point(const Totals& more, std::size_t point, const Source& source) {
  const ReplicaSet& had = totals.done(point);
  const bool is_first = !seen[point - totals.slab().first];
  seen[point - totals.slab().first] = true;
  const std::uint32_t slowest =
      is_first ? more.frontier(point) : std::min(totals.frontier(point), more.frontier(point));
  if (had.contains(more.done(point))) {
    const bool idle = more.done(point).empty() && !shards.contains(source.progress.shard);
    if (idle || is_first) totals.set_frontier(point, slowest);
    return false;
  }
  const bool replaces = had.overlaps(more.done(point));
  if (replaces) {
    if (!more.done(point).contains(had)) {
      throw InputError(fmt::format(
          "{}: some of its replicas are in the other files too, and would count twice; merge the "
          "shards of one split, and leave out earlier merges",
          source.file.string()));
    }
    totals.clear(point);
  }
  totals.set_frontier(point, replaces ? more.frontier(point) : slowest);
  totals.add(more, point);
  return true;
}

bool add_file(const Ranks& ranks, const Job& job, const Partition& partition, const Source& source,
              Merger& merger) {
  const fs::path& file = source.file;
  const EarlierResult earlier(file, job);
  check_is_part(earlier, file);
  earlier.checkpoint().verify(ranks.rank(), ranks.size());
  if (earlier.ledger().reach() > job.replicas) {
    throw InputError(fmt::format("{}: it has gained replicas; merge again", file.string()));
  }
  bool gained = false;
  earlier.visit(partition, ranks.rank(), [&](const Totals& more, std::size_t point) {
    if (merger.add_point(more, point, source)) gained = true;
  });
  merger.shards.insert(source.progress.shard);
  return gained;
}

void check_nothing_is_lost(const Job& job, const Totals& totals, const fs::path& output) {
  try {
    const EarlierResult old(output, job);
    check_is_part(old, output);
    if (const Shard shard = old.checkpoint().progress().shard; !shard.whole()) {
      throw InputError(fmt::format("{}: it holds {}", output.string(), scope_text(shard)));
    }
    const Ledger done = old.ledger();
    const auto [first, size] = totals.slab();
    for (std::size_t point = first; point < first + size; ++point) {
      if (totals.done(point).contains(done[point])) continue;
      throw InputError(output.string() + ": it holds replicas that the files to merge do not");
    }
  } catch (const InputError& refusal) {
    throw with_ways_out(refusal);
  }
}

std::vector<std::string> missing_from(const Survey& survey, const Progress& merged) {
  std::vector<std::string> lines;
  if (merged.complete()) return lines;
  std::vector<Progress> files;
  for (const auto& [file, progress, points, replicas] : survey.sources) {
    files.push_back(progress);
    const std::string name = fmt::format("{} ({})", file.string(), scope_text(progress.shard));
    if (replicas < survey.job.replicas) {
      lines.push_back(
          fmt::format("{} was run with {} replicas, not {}", name, replicas, survey.job.replicas));
    } else if (points < survey.job.points()) {
      lines.push_back(fmt::format("{} has {} of the {}", name, count_text(points),
                                  count_text(survey.job.points(), "point")));
    } else if (!progress.complete()) {
      lines.push_back(
          fmt::format("{} is only {} done", name, percent_text(progress.done, progress.wanted)));
    }
  }
  for (const std::string& shards : absent_shards(files)) lines.push_back("missing: " + shards);
  if (lines.empty()) {
    lines.emplace_back(
        "the shards do not fit together, as when only some have grown from a smaller "
        "grid, or they skipped a file that is not among them");
  }
  lines.emplace_back("'run' computes what is missing, given the whole job and this output");
  return lines;
}

}  // namespace

MergeReport merge_results(const Ranks& ranks, std::span<const fs::path> inputs,
                          const fs::path& output, bool overwrite, const Registry& registry) {
  Survey survey;
  ranks.together([&] { survey = rereading(survey_of)(inputs, registry); });
  const Job& job = survey.job;
  const Partition partition(job, ranks.size());
  const Slab slab = partition.slab(ranks.rank());
  check_memory(ranks, footprint_of(job, slab.size));
  const CheckpointWriter writer(ranks, output);
  const RankWatch watch(ranks, writer.draft(), std::nullopt);
  writer.check_room(job);

  const std::uint64_t wanted = job.points() * job.replicas;
  Progress progress{.wanted = wanted, .whole_job = wanted};
  std::optional<Merger> merger;
  ranks.together(rereading([&] {
    merger = {Totals(job, slab), std::vector<bool>(slab.size)};
    progress.core_seconds = 0;
    for (const Source& source : survey.sources) {
      if (!add_file(ranks, job, partition, source, *merger)) continue;
      progress.core_seconds += source.progress.core_seconds;
    }
    merger->totals.advance_frontiers();
    if (writer.found() && !overwrite) check_nothing_is_lost(job, merger->totals, writer.file());
  }));
  progress = writer.save(job, partition, merger->totals, progress);
  log_warnings(ranks, job, merger->totals);
  return {progress, missing_from(survey, progress)};
}

}  // namespace episweep
