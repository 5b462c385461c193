#pragma once

// Between a search and the engine: a round becomes an ordinary job, whose result becomes curves.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/run_studies/threshold/search.hpp"
#include "engine/job/grid_lines.hpp"
#include "engine/job/job.hpp"
#include "engine/store/result_reader.hpp"

namespace episweep {

/// A job whose thresholds along one axis are wanted, one for each point of its other axes.
class ThresholdJob {
 public:
  /// `observable` is the density that spreads; if it is empty, that of the infected or the
  /// carriers. Throws InputError, whose message starts with `where`, if the job does not suit
  /// the method.
  ThresholdJob(const Job& job, std::string_view over, std::string_view observable,
               const Method& method, const std::string& where);

  /// Its values are those of the first point. Under [points], each has its own: see `question`.
  const Axis& over() const { return over_; }

  /// The job without that axis. It has a point for each threshold, and cannot be run.
  const Job& rest() const { return rest_; }

  /// As in "dilution=0.2,mobility=0.4"; empty if there are no other axes.
  std::string label(std::size_t point) const;

  /// With the rule that was chosen, if that was left to the job.
  const Method& method() const { return method_; }

  /// What to add to advice, where a rule that follows power laws is used and a peak would be
  /// better. Otherwise it is empty.
  const std::string& peak_advice() const { return peak_advice_; }

  Question question(std::size_t point) const;

  /// Its axes are the parameter and `seed`, with a seed for each block.
  Job round_job(std::size_t point, const Round& round) const;

  /// The name of that job's result, which changes with anything that could change its contents.
  std::filesystem::path file_name(std::size_t point, const Round& round) const;

  /// From that job's finished result. Throws InputError if its runs do not start from a small seed.
  Spreading read(const ResultReader& result, const Round& round) const;

 private:
  Axis over_;
  std::optional<GridLines> lines_;
  Job rest_;
  std::string observable_;
  Method method_;
  std::string where_;
  std::string peak_advice_;
};

}  // namespace episweep
