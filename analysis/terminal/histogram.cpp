#include "analysis/terminal/histogram.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/terminal/axes.hpp"
#include "analysis/terminal/scale.hpp"

namespace episweep {
namespace {

constexpr double fewest_bins = 10;
constexpr double most_bins = 60;

/// The ratio of the largest value to the smallest from which logarithmic bins double.
constexpr double least_span = 32;

constexpr int eighths = 8;
constexpr std::array<const char*, eighths + 1> blocks{" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
constexpr std::array<const char*, eighths + 1> letters{" ", ".", ".", ".", ":", ":", ":", "#", "#"};

/// For each column of the screen, the count of the highest bin that it stands for. A bin that is
/// narrower than a column has the one that its middle falls in.
std::vector<double> column_counts(const Scale& across, std::span<const double> edges,
                                  std::span<const double> counts, int columns) {
  std::vector<double> tallest(columns);
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    const double left = across.fraction(edges[bin]) * (columns - 1);
    const double right = across.fraction(edges[bin + 1]) * (columns - 1);
    const auto middle = std::lround((left + right) / 2);
    const auto last = std::max(middle, std::lround(std::floor(right)));
    for (auto column = std::min(middle, std::lround(std::ceil(left))); column <= last; ++column) {
      tallest[column] = std::max(tallest[column], counts[bin]);
    }
  }
  return tallest;
}

}  // namespace

std::vector<double> bin_edges(std::span<const double> values, bool logarithmic) {
  const double low = *std::min_element(values.begin(), values.end());
  const double high = *std::max_element(values.begin(), values.end());
  const bool whole =
      std::all_of(values.begin(), values.end(), [](double x) { return x == std::round(x); });
  const double bins =
      std::floor(std::clamp(std::sqrt(static_cast<double>(values.size())), fewest_bins, most_bins));
  const bool constant = high - low <= 1e-9 * std::abs(high);

  std::vector<double> edges{low};
  if (logarithmic && (whole || constant || high >= least_span * low)) {
    while (edges.back() <= high) edges.push_back(2 * edges.back());
  } else if (whole || constant) {
    const double width = whole ? std::ceil((high - low + 1) / bins) : std::abs(high) / 10;
    edges.front() -= whole ? 0.5 : width / 2;
    while (edges.back() < high) edges.push_back(edges.back() + width);
  } else {
    for (int i = 1; i < bins; ++i) {
      edges.push_back(logarithmic ? low * std::pow(high / low, i / bins)
                                  : std::lerp(low, high, i / bins));
    }
    edges.push_back(high);
  }
  return edges;
}

std::vector<double> bin_counts(std::span<const double> values, std::span<const double> edges) {
  std::vector<double> counts(edges.size() - 1);
  const auto inner = edges.subspan(1, edges.size() - 2);
  for (const double value : values) {
    ++counts[std::upper_bound(inner.begin(), inner.end(), value) - inner.begin()];
  }
  return counts;
}

std::string histogram(const std::string& name, std::span<const double> edges,
                      std::span<const double> counts, bool x_logarithmic, bool y_logarithmic,
                      const Terminal& terminal) {
  const Scale across(name, edges, x_logarithmic);
  const std::array heights{y_logarithmic ? 1.0 : 0.0,
                           std::max(3.0, *std::max_element(counts.begin(), counts.end()))};
  const Scale up("replicas", heights, y_logarithmic);
  const Axes axes(across, up, terminal, 0);

  std::vector<std::string> area(axes.rows());
  for (const double count : column_counts(across, edges, counts, axes.columns())) {
    // The ends of the scale lie at the centres of the first and the last line.
    const long height =
        count == 0 ? 0 : std::lround((up.fraction(count) * (axes.rows() - 1) + 0.5) * eighths);
    for (long row = 0; row < axes.rows(); ++row) {
      const long filled = std::clamp<long>(height - row * eighths, 0, eighths);
      area[axes.rows() - 1 - row] += (terminal.unicode ? blocks : letters)[filled];
    }
  }
  for (std::string& line : area) {
    line.erase(line.find_last_not_of(' ') + 1);
    if (terminal.coloured()) line = foreground(curve_colour(0)).append(line).append(plain);
  }
  return axes.around(area);
}

}  // namespace episweep
