#pragma once

#include <string>
#include <string_view>

namespace episweep {

/// What the screen that shows a chart can do.
struct Terminal {
  enum class Colours { none, indexed, full };  ///< indexed: xterm's 256; full: 24 bits

  int columns = 80;
  int rows = 24;
  Colours colours = Colours::none;
  bool unicode = false;

  bool coloured() const { return colours != Colours::none; }
};

/// Standard output, as the environment describes it. A pipe or a file gets no colour.
Terminal standard_output();

/// A colour, as the parameters that follow 38 or 48 in an escape sequence.
struct Colour {
  std::string code;
};

/// A shade from black at 0 to pale yellow at 1, getting lighter all the way. NaN is grey.
Colour shade(double fraction, Terminal::Colours colours);

/// The colours of curves, which colour-blind readers can tell apart on a dark or a light screen.
inline constexpr int curve_colours = 7;
Colour curve_colour(int curve);

std::string foreground(const Colour& colour);
std::string background(const Colour& colour);
inline constexpr std::string_view plain = "\x1b[0m";

}  // namespace episweep
