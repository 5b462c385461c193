#pragma once

#include <optional>
#include <string_view>

namespace episweep {

/// From now on SIGTERM, SIGINT, SIGUSR1 and SIGHUP only ask for a stop, though a second SIGINT ends
/// the process. A closed pipe or a limit on file sizes becomes an error of the write that meets it.
void catch_signals();

/// The name of the signal that asked for a stop, if one has.
std::optional<std::string_view> stop_signal();

}  // namespace episweep
