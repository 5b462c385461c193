#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "analysis/terminal/axes.hpp"
#include "analysis/terminal/chart.hpp"

namespace episweep {
namespace {

constexpr std::string_view markers = "*o+x#@%";
static_assert(markers.size() == curve_colours);

/// A grid of dots, two across and four down in each character as braille has them.
class Canvas {
 public:
  Canvas(int columns, int rows) : columns_(columns), cells_(rows, std::vector<Cell>(columns)) {}

  /// Points are fractions of the sides, from the lower left.
  struct Point {
    double x, y;
  };

  void draw_line(Point from, Point to, int curve) {
    const double length =
        std::max(std::abs(to.x - from.x) * 2 * columns_, std::abs(to.y - from.y) * 4 * rows());
    const int steps = static_cast<int>(length) + 1;
    for (int step = 0; step <= steps; ++step) {
      const double along = static_cast<double>(step) / steps;
      draw_dot({std::lerp(from.x, to.x, along), std::lerp(from.y, to.y, along)}, curve);
    }
  }

  /// Without braille, each character that has a dot shows its curve's marker.
  std::vector<std::string> lines(const Terminal& terminal, bool braille) const {
    std::vector<std::string> lines;
    for (const std::vector<Cell>& row : cells_) {
      std::string line;
      for (const Cell& cell : row) line += cell.dots == 0 ? " " : glyph(cell, terminal, braille);
      lines.push_back(line.erase(line.find_last_not_of(' ') + 1));
    }
    return lines;
  }

  /// What stands for a curve in the key.
  static std::string sample(int curve, const Terminal& terminal, bool braille) {
    return glyph({0x36, curve}, terminal, braille);
  }

 private:
  struct Cell {
    int dots = 0;
    int curve = 0;  ///< the last to pass through
  };

  int rows() const { return static_cast<int>(cells_.size()); }

  void draw_dot(Point point, int curve) {
    constexpr std::array<std::array<int, 2>, 4> bits{
        {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}};
    const auto across = static_cast<int>(2 * (point.x * (columns_ - 1) + 0.5));
    const auto down = static_cast<int>(4 * ((1 - point.y) * (rows() - 1) + 0.5));
    Cell& cell = cells_[down / 4][across / 2];
    cell = {cell.dots | bits[down % 4][across % 2], curve};
  }

  static std::string glyph(Cell cell, const Terminal& terminal, bool braille) {
    std::string text(1, markers[cell.curve]);
    if (braille) {  // U+2800 plus the dots, in UTF-8
      text = {'\xe2', static_cast<char>(0xa0 | cell.dots >> 6),
              static_cast<char>(0x80 | (cell.dots & 0x3f))};
    }
    return terminal.coloured() ? foreground(curve_colour(cell.curve)).append(text).append(plain)
                               : text;
  }

  int columns_;
  std::vector<std::vector<Cell>> cells_;
};

void draw_curve(Canvas& canvas, std::span<const Canvas::Point> points, int curve) {
  const auto shown = [&](std::size_t i) { return !std::isnan(points[i].x + points[i].y); };
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (shown(i)) canvas.draw_line(points[i > 0 && shown(i - 1) ? i - 1 : i], points[i], curve);
  }
}

/// The curves' labels, on as few lines as fit the screen.
std::vector<std::string> key_lines(std::span<const Curve> curves, const Terminal& terminal,
                                   bool braille) {
  std::vector<std::string> lines;
  if (curves.size() < 2) return lines;
  int room = 0;
  for (int curve = 0; curve < std::ssize(curves); ++curve) {
    const int width = static_cast<int>(curves[curve].label.size()) + 5;
    if (width > room) {
      lines.emplace_back();
      room = terminal.columns;
    }
    lines.back() += "   " + Canvas::sample(curve, terminal, braille) + ' ' + curves[curve].label;
    room -= width;
  }
  return lines;
}

}  // namespace

std::string curves(const Side& x, const std::string& y_name, bool y_logarithmic,
                   std::span<const Curve> curves, const Terminal& terminal) {
  // Dots differ only by their colour.
  const bool braille = terminal.unicode && (terminal.coloured() || curves.size() == 1);
  const std::vector<std::string> key = key_lines(curves, terminal, braille);

  std::vector<double> heights;
  for (const Curve& curve : curves) {
    heights.insert(heights.end(), curve.values.begin(), curve.values.end());
  }
  const Scale across(x.name, x.values, x.logarithmic);
  const Scale up(y_name, heights, y_logarithmic);
  const Axes axes(across, up, terminal, static_cast<int>(key.size()));

  Canvas canvas(axes.columns(), axes.rows());
  for (int curve = 0; curve < std::ssize(curves); ++curve) {
    std::vector<Canvas::Point> points;
    points.reserve(x.values.size());
    for (std::size_t i = 0; i < x.values.size(); ++i) {
      points.push_back({across.fraction(x.values[i]), up.fraction(curves[curve].values[i])});
    }
    draw_curve(canvas, points, curve);
  }
  std::string text = axes.around(canvas.lines(terminal, braille));
  for (const std::string& line : key) text += line + '\n';
  return text;
}

}  // namespace episweep
