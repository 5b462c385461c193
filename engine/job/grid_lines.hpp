#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "engine/job/job.hpp"

namespace episweep {

/// A job's grid, seen as lines along one swept number. If that is a column of [points], the rows
/// that agree in the other columns make a line, and each line has its own values.
class GridLines {
 public:
  GridLines(const Job& job, std::string_view name);

  /// The job without that parameter. It has a point for each line, and cannot be run.
  const Job& rest() const { return rest_; }

  /// Ascending. Empty if the job does not sweep the parameter.
  const std::vector<double>& values(std::size_t line) const {
    return by_row_[line / (rest_.points() / by_row_.size())];
  }

 private:
  void split_table(std::size_t column);

  Job rest_;
  std::vector<std::vector<double>> by_row_;  ///< of the rest's axis `point`, or one for all
};

}  // namespace episweep
