#include "engine/run/merge.hpp"

#include "drivers/commands/commands.hpp"
#include "drivers/commands/output_guard.hpp"
#include "engine/base/error.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/store/checkpoint.hpp"
#include "engine/store/read_errors.hpp"

namespace episweep {
namespace {

/// An earlier merge may be among the files and be the output too, since the new one holds all of
/// it.
void guard_merge(std::span<const std::filesystem::path> files, const std::string& output,
                 const Registry& registry) {
  guard_output(output, OutputKind::result_or_other,
               inputs_of(Checkpoint(files.front()).job(registry)));
  for (const std::filesystem::path& file : files) {
    if (std::error_code absent; !std::filesystem::equivalent(file, output, absent)) continue;
    const Shard shard = Checkpoint(file).progress().shard;
    if (shard.whole()) continue;
    throw InputError(fmt::format(
        "{}: that is one of the files to merge, and holds {}; choose another output with -o",
        output, scope_text(shard)));
  }
}

ExitStatus merge(const Arguments& arguments, const Registry& registry) {
  const std::vector<std::string> names = arguments.list("FILE");
  const std::vector<std::filesystem::path> inputs(names.begin(), names.end());
  const std::string output = arguments.text("--output").value();

  ExitStatus status = ExitStatus::complete;
  with_ranks([&](const Ranks& ranks) {
    ranks.together([&] {
      if (ranks.is_master()) rereading(guard_merge)(inputs, output, registry);
    });
    const auto [progress, missing] =
        merge_results(ranks, inputs, output, arguments.has("--overwrite"), registry);
    if (!progress.complete()) status = ExitStatus::stopped_early;
    if (!ranks.is_master()) return;
    for (const std::string& line : missing) log_warning("{}", line);
    log_info(
        "{} is {}, from {}", output,
        progress.complete() ? "complete" : percent_text(progress.done, progress.wanted) + " done",
        count_text(inputs.size(), "file"));
  });
  return status;
}

}  // namespace

Command merge_command() {
  return {.name = "merge",
          .summary = "Join shards, or results on different grids; with some missing, status 3",
          .example = "episweep merge job.shard-*.h5 -o out.h5",
          .options = {{.name = "FILE",
                       .help = "Result files of jobs that differ at most in their grids",
                       .kind = Option::Kind::many,
                       .required = true},
                      {.name = "--output",
                       .help = "The merged result",
                       .value_name = "OUT.h5",
                       .short_name = "-o",
                       .required = true},
                      {.name = "--overwrite",
                       .help = "Replace the output even if it holds results that the files do not",
                       .kind = Option::Kind::flag}},
          .run = merge};
}

}  // namespace episweep
