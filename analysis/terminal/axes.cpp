#include "analysis/terminal/axes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace episweep {
namespace {

/// Two of title, the name of y, the x axis with its labels and its name, and the shell's prompt.
constexpr int lines_around = 7;

/// Room for the half of the last label that sticks out to the right.
constexpr int overhang = 4;

int cell_of(double fraction, int cells) {
  return static_cast<int>(std::lround(fraction * (cells - 1)));
}

int width_of(const std::string& text) {
  return static_cast<int>(text.size());
}

}  // namespace

Axes::Axes(Scale x, Scale y, const Terminal& terminal, int lines_below)
    : x_(std::move(x)),
      y_(std::move(y)),
      unicode_(terminal.unicode),
      rows_(std::clamp(terminal.rows - lines_around - lines_below, 6, 32)),
      row_labels_(rows_) {
  for (const Scale::Tick& tick : y_.ticks(rows_ * 2 / 5)) {
    row_labels_[rows_ - 1 - cell_of(tick.fraction, rows_)] = tick.label;
    margin_ = std::max(margin_, width_of(tick.label));
  }
  columns_ = std::clamp(terminal.columns - margin_ - 2 - overhang, 16, 101);
}

std::string Axes::indent() const {
  return std::string(margin_ + 2, ' ');
}

std::vector<Scale::Tick> Axes::horizontal_ticks(const Scale& scale) const {
  return scale.ticks(columns_ / 8);
}

std::string Axes::labels(const Scale& scale) const {
  std::string line;
  for (const Scale::Tick& tick : horizontal_ticks(scale)) {
    const int centre = width_of(indent()) + cell_of(tick.fraction, columns_);
    const int last_start = width_of(indent()) + columns_ + overhang - width_of(tick.label);
    const int start = std::min(centre - (width_of(tick.label) - 1) / 2, last_start);
    if (start <= width_of(line)) continue;  // it would touch the one before
    line.resize(start, ' ');
    line += tick.label;
  }
  return line + '\n';
}

std::string Axes::around(std::span<const std::string> area) const {
  const auto glyph = [&](const char* unicode, const char* ascii) {
    return unicode_ ? unicode : ascii;
  };
  std::string text = y_.name() + '\n';
  for (int row = 0; row < rows_; ++row) {
    const std::string& label = row_labels_[row];
    text += fmt::format("{:>{}} {}{}\n", label, margin_,
                        label.empty() ? glyph("│", "|") : glyph("┤", "+"), area[row]);
  }
  std::vector<const char*> rule(columns_, glyph("─", "-"));
  for (const Scale::Tick& tick : horizontal_ticks(x_)) {
    rule[cell_of(tick.fraction, columns_)] = glyph("┬", "+");
  }
  text += std::string(margin_ + 1, ' ') + glyph("└", "+");
  for (const char* piece : rule) text += piece;
  return fmt::format("{}\n{}{}{:>{}}\n", text, labels(x_), indent(), x_.name(),
                     (columns_ + width_of(x_.name())) / 2);
}

}  // namespace episweep
