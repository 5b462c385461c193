#pragma once

// Rounds on the engine. Each leaves an ordinary result file, so a search resumes as a run does.

#include <cstddef>
#include <exception>

#include "analysis/run_studies/threshold/threshold_job.hpp"
#include "engine/base/stopwatch.hpp"
#include "engine/run/run_sweep.hpp"

namespace episweep {

/// A signal or the time limit has stopped a round. What it had done is saved.
class SearchStopped : public std::exception {
 public:
  const char* what() const noexcept override { return "the search was stopped"; }
};

class EngineRounds {
 public:
  /// `options.output` is the folder for the files, and the time limit counts from now, for all
  /// rounds together. The ranks and the job must outlive this.
  EngineRounds(const Ranks& ranks, const ThresholdJob& job, RunOptions options);

  /// Runs what the folder lacks of a round. Collective; all ranks return or throw alike.
  Spreading run(std::size_t point, const Round& round) const;

 private:
  /// The master reads for all, as a new file need not show at once on other nodes.
  Spreading share(const std::filesystem::path& file, const Round& round) const;

  const Ranks& ranks_;
  const ThresholdJob& job_;
  RunOptions options_;
  Stopwatch running_;
};

}  // namespace episweep
