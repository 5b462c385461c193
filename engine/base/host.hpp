#pragma once

// What this process may use of the machine it runs on.

#include <optional>
#include <string>

namespace episweep {

std::string host_name();

bool in_environment(const char* name);

/// The number in an environment variable, or the first of a list. Nothing for any other value.
std::optional<double> number_in_environment(const char* name);

/// The same, if it is a count from 1 up.
std::optional<int> count_in_environment(const char* name);

/// The lowest-numbered processor that the process may run on.
int first_processor();

/// How many processors the process that started this one may run on.
int parent_processors();

/// The processors' worth of time that its container may use, if that is limited.
std::optional<int> processor_quota();

/// The machine's memory in bytes, or its container's or batch job's if that is less.
double machine_memory();

/// What `ulimit -v` allows each process, in bytes; infinite if there is no limit.
double process_memory();

}  // namespace episweep
