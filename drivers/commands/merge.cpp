#include "engine/run/merge.hpp"

#include <spdlog/spdlog.h>

#include "drivers/commands/commands.hpp"
#include "engine/base/quantities.hpp"

namespace episweep {
namespace {

ExitStatus merge(const Arguments& arguments, const Registry& registry) {
  const std::vector<std::string> names = arguments.list("FILE");
  const std::vector<std::filesystem::path> inputs(names.begin(), names.end());
  const std::string output = arguments.text("--output").value();

  ExitStatus status = ExitStatus::complete;
  with_ranks([&](const Ranks& ranks) {
    const auto [progress, missing] =
        merge_results(ranks, inputs, output, arguments.has("--overwrite"), registry);
    if (!progress.complete()) status = ExitStatus::stopped_early;
    if (!ranks.is_master()) return;
    for (const std::string& line : missing) spdlog::warn("{}", line);
    spdlog::info(
        "{} is {}, from {}", output,
        progress.complete() ? "complete" : percent_text(progress.done, progress.wanted) + " done",
        count_text(inputs.size(), "file"));
  });
  return status;
}

}  // namespace

Command merge_command() {
  return {.name = "merge",
          .summary = "Join the shards of a job; with some missing, for an early look (status 3)",
          .example = "episweep merge job.shard-*.h5 -o out.h5",
          .options = {{.name = "FILE",
                       .help = "Result files of one job",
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
