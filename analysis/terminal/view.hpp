#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/terminal/terminal.hpp"
#include "engine/store/result_reader.hpp"

namespace episweep {

/// The options of `episweep show`. Whatever is left out is chosen to suit the result.
struct ViewRequest {
  std::vector<std::string> observables{};
  std::vector<std::string> at{};
  std::optional<std::string> x{};    ///< an axis, or "t" for the series
  std::optional<std::string> y{};    ///< asks for a heat map
  std::optional<std::string> log{};  ///< "x", "y", "xy" or "none"

  /// The options that the user has set in the terminal. A table has no use for them.
  std::vector<std::string> chart_options{};

  bool histogram = false;  ///< of the replicas' own values
};

/// A title, then a heat map, curves, histograms, or the values of a single point.
std::string view(const ResultReader& result, const ViewRequest& request, const Terminal& terminal);

}  // namespace episweep
