#include "analysis/run_studies/threshold/engine_rounds.hpp"

#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/log.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error) return;
  throw InputError(fmt::format("{}: cannot make this folder ({}); choose another with -o",
                               folder.string(), error.message()));
}

}  // namespace

EngineRounds::EngineRounds(const Ranks& ranks, const ThresholdJob& job, RunOptions options)
    : ranks_(ranks), job_(job), options_(std::move(options)) {}

Spreading EngineRounds::run(std::size_t point, const Round& round) const {
  RunOptions options = options_;
  options.output /= job_.file_name(point, round);
  options.quiet = options.quiet || round.blocks == 1;  // bracketing is over in moments
  if (options.time_limit) *options.time_limit -= running_.seconds();
  ranks_.together([&] {
    if (!ranks_.is_master()) return;
    make_folder(options.output.parent_path());
    if (options_.quiet) return;
    const std::string label = job_.label(point);
    const std::string length = round.steps() > 0 ? fmt::format(" of {} steps", round.steps()) : "";
    log_info("{}round {}: {} from {:.6g} to {:.6g}, {} runs{} at each of {} values",
             label.empty() ? "" : label + ", ", round.number, job_.over().name,
             round.values.front(), round.values.back(), round.blocks * round.replicas, length,
             round.values.size());
  });
  if (!run_sweep(ranks_, job_.round_job(point, round), options).progress.complete()) {
    throw SearchStopped();
  }
  return share(options.output, round);
}

Spreading EngineRounds::share(const fs::path& file, const Round& round) const {
  Message message;
  ranks_.together([&] {
    if (!ranks_.is_master()) return;
    for (const Curves& block : job_.read(ResultReader(file), round).blocks) {
      for (const Curve& curve : block) message.put_list<Instant>(curve);
    }
  });
  message = ranks_.broadcast(message);
  Spreading spreading{round, std::vector<Curves>(round.blocks, Curves(round.values.size()))};
  for (Curves& block : spreading.blocks) {
    for (Curve& curve : block) curve = message.take_list<Instant>();
  }
  return spreading;
}

}  // namespace episweep
