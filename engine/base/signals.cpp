#include "engine/base/signals.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <utility>

namespace episweep {
namespace {

constexpr std::array<std::pair<int, std::string_view>, 4> stop_signals{
    {{SIGTERM, "SIGTERM"}, {SIGINT, "SIGINT"}, {SIGUSR1, "SIGUSR1"}, {SIGHUP, "SIGHUP"}}};

std::atomic<int> received = 0;
static_assert(std::atomic<int>::is_always_lock_free);

void handle(int signal, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = static_cast<int>(SA_RESTART | (signal == SIGINT ? SA_RESETHAND : 0));
  sigaction(signal, &action, nullptr);
}

bool ignored(int signal) {
  struct sigaction action{};
  return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

void catch_signals() {
  for (const auto& [signal, name] : stop_signals) {
    if (signal == SIGHUP && ignored(signal)) continue;  // under nohup
    handle(signal, [](int number) { received = number; });
  }
  // Unlike SIG_IGN, a handler is not passed on to the programs that we start.
  for (const int signal : {SIGPIPE, SIGXFSZ}) handle(signal, [](int) {});
}

std::optional<std::string_view> stop_signal() {
  for (const auto& [signal, name] : stop_signals) {
    if (signal == received) return name;
  }
  return std::nullopt;
}

}  // namespace episweep
