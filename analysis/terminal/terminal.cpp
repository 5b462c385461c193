#include "analysis/terminal/terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>

#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

bool locale_is_utf8() {
  for (const char* name : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    const std::string locale = environment(name);
    if (!locale.empty()) return fold_name(locale).find("utf8") != std::string::npos;
  }
  return false;
}

/// SSH passes on TERM but not COLORTERM, so a remote terminal usually gets the 256 colours.
Terminal::Colours colours_on_offer() {
  if (!environment("NO_COLOR").empty() || environment("TERM") == "dumb") {
    return Terminal::Colours::none;
  }
  const std::string depth = environment("COLORTERM");
  return depth == "truecolor" || depth == "24bit" ? Terminal::Colours::full
                                                  : Terminal::Colours::indexed;
}

Colour indexed(int index) {
  return {fmt::format("5;{}", index)};
}

}  // namespace

Terminal standard_output() {
  Terminal terminal{.unicode = locale_is_utf8()};
  if (isatty(STDOUT_FILENO) == 0) return terminal;
  terminal.colours = colours_on_offer();
  if (winsize size{}; ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    terminal.columns = size.ws_col;
    terminal.rows = size.ws_row;
  }
  return terminal;
}

Colour shade(double fraction, Terminal::Colours colours) {
  if (std::isnan(fraction)) return indexed(244);
  fraction = std::clamp(fraction, 0.0, 1.0);
  if (colours != Terminal::Colours::full) {
    // The nearest of the 256 to each shade below would mix in greys, so these are picked as a ramp.
    constexpr std::array ramp{16, 17, 53, 54, 90, 126, 162, 167, 203, 209, 215, 222, 229};
    return indexed(
        ramp[std::min(static_cast<std::size_t>(fraction * ramp.size()), ramp.size() - 1)]);
  }
  // Nine evenly spaced colours of magma, the map by Smith and van der Walt that `plot` uses.
  constexpr std::array<std::array<double, 3>, 9> knots{{{0, 0, 4},
                                                        {29, 17, 71},
                                                        {81, 18, 124},
                                                        {131, 38, 129},
                                                        {183, 55, 121},
                                                        {231, 82, 99},
                                                        {252, 137, 97},
                                                        {254, 196, 136},
                                                        {252, 253, 191}}};
  const double place = fraction * (knots.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), knots.size() - 2);
  const auto channel = [&](std::size_t i) {
    return std::lround(
        std::lerp(knots[below][i], knots[below + 1][i], place - static_cast<double>(below)));
  };
  return {fmt::format("2;{};{};{}", channel(0), channel(1), channel(2))};
}

Colour curve_colour(int curve) {
  constexpr std::array<int, curve_colours> palette{32, 166, 36, 178, 175, 74, 244};
  return indexed(palette.at(curve));
}

std::string foreground(const Colour& colour) {
  return "\x1b[38;" + colour.code + "m";
}

std::string background(const Colour& colour) {
  return "\x1b[48;" + colour.code + "m";
}

}  // namespace episweep
