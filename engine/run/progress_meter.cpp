#include "engine/run/progress_meter.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"

namespace episweep {
namespace {

constexpr double redraw_seconds = 0.2;

// Lines come at first often and then ever more rarely, so a night's log has a hundred or so.
constexpr double first_line_seconds = 2;
constexpr double most_seconds_between_lines = 600;

bool on_terminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void redraw(const std::string& line) {
  std::fputs(fmt::format("\r{}\x1b[K", line).c_str(), stderr);
}

std::string with_bar(double fraction, const std::string& text) {
  constexpr std::size_t text_room = 48;
  const std::size_t room = terminal_width() - 1;  // the last column would wrap
  if (room < text_room + 10) return text.substr(0, room);
  const std::size_t length = std::min<std::size_t>(room - text_room, 50);
  const auto filled = static_cast<std::size_t>(fraction * static_cast<double>(length));
  return fmt::format("[{:-<{}}] {}", std::string(filled, '#'), length, text).substr(0, room);
}

}  // namespace

ProgressMeter::ProgressMeter(std::uint64_t done, std::uint64_t wanted)
    : first_(done),
      wanted_(wanted),
      terminal_(on_terminal()),
      due_(terminal_ ? 0 : first_line_seconds) {}

ProgressMeter::~ProgressMeter() {
  if (drawn_) redraw("");
}

void ProgressMeter::show(std::uint64_t done) {
  const double elapsed = running_.seconds();
  if (elapsed < due_ || done >= wanted_) return;

  std::string text = fmt::format("{} in {}", percent_text(done, wanted_), duration_text(elapsed));
  if (done > first_) {
    const double rate = static_cast<double>(done - first_) / elapsed;
    text += ", ETA " + duration_text(static_cast<double>(wanted_ - done) / rate);
  }
  if (terminal_) {
    redraw(with_bar(static_cast<double>(done) / static_cast<double>(wanted_), text));
    drawn_ = true;
    due_ = elapsed + redraw_seconds;
  } else {
    log_info("{}", text);
    due_ = elapsed + std::clamp(elapsed / 4, 5.0, most_seconds_between_lines);
  }
}

}  // namespace episweep
