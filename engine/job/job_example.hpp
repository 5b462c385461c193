#pragma once

#include <string>

#include "engine/models/description.hpp"

namespace episweep {

/// A job file for the model's example that runs as it is. Its comments explain every key.
std::string example_job(const Description& model);

}  // namespace episweep
