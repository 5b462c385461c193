#include <algorithm>
#include <cmath>
#include <string_view>

#include "analysis/terminal/axes.hpp"
#include "analysis/terminal/chart.hpp"

namespace episweep {
namespace {

/// For each of so many pixels along a side, the place of the nearest of its points.
std::vector<std::size_t> nearest_points(const Side& side, const Scale& scale, int pixels) {
  std::vector<std::size_t> nearest;
  nearest.reserve(pixels);
  std::size_t point = 0;
  for (int pixel = 0; pixel < pixels; ++pixel) {
    const auto distance = [&](std::size_t place) {
      return std::abs(scale.fraction(side.values[place]) - pixel / (pixels - 1.0));
    };
    // The distance of a point that a logarithmic scale cannot show is NaN, and it is passed over.
    while (point + 1 < side.values.size() && !(distance(point) < distance(point + 1))) ++point;
    nearest.push_back(point);
  }
  return nearest;
}

char grey_letter(double fraction) {
  constexpr std::string_view ramp = " .:-=+*#%@";
  if (std::isnan(fraction)) return '?';
  return ramp[std::min(static_cast<std::size_t>(fraction * ramp.size()), ramp.size() - 1)];
}

/// One line of text. With half blocks it shows two rows of pixels, and otherwise only the lower.
std::string paint(std::span<const double> upper, std::span<const double> lower,
                  const Terminal& terminal) {
  std::string line;
  if (!terminal.coloured()) {
    for (const double fraction : lower) line += grey_letter(fraction);
    return line;
  }
  std::string pen;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    std::string wanted = background(shade(lower[i], terminal.colours));
    if (terminal.unicode) wanted += foreground(shade(upper[i], terminal.colours));
    if (wanted != pen) line += pen = wanted;
    line += terminal.unicode ? "▀" : " ";
  }
  return line.append(plain);
}

}  // namespace

std::string heat_map(const Side& x, const Side& y, const std::string& name,
                     std::span<const double> values, const Terminal& terminal) {
  const Scale across(x.name, x.values, x.logarithmic);
  const Scale up(y.name, y.values, y.logarithmic);
  const Scale depth(name, values, false);
  const Axes axes(across, up, terminal, 3);

  const int per_line = terminal.coloured() && terminal.unicode ? 2 : 1;
  const std::vector<std::size_t> columns = nearest_points(x, across, axes.columns());
  const std::vector<std::size_t> rows = nearest_points(y, up, axes.rows() * per_line);
  const auto pixels = [&](int row) {
    std::vector<double> fractions;
    fractions.reserve(columns.size());
    for (const std::size_t column : columns) {
      fractions.push_back(depth.fraction(values[rows[row] * x.values.size() + column]));
    }
    return fractions;
  };
  std::vector<std::string> area;
  for (int line = axes.rows(); line-- > 0;) {
    area.push_back(paint(pixels((line + 1) * per_line - 1), pixels(line * per_line), terminal));
  }

  std::vector<double> bar(axes.columns());
  for (int i = 0; i < axes.columns(); ++i) bar[i] = i / (axes.columns() - 1.0);
  std::string caption = name;
  if (std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); })) {
    const std::vector<double> missing(2, std::nan(""));
    caption += "    (" + paint(missing, missing, terminal) + " no data)";
  }
  return axes.around(area) + axes.indent() + caption + '\n' + axes.indent() +
         paint(bar, bar, terminal) + '\n' + axes.labels(depth);
}

}  // namespace episweep
