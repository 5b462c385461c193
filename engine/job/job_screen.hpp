#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>

#include "engine/job/job.hpp"
#include "engine/models/registry.hpp"

namespace episweep {

/// May refuse a job by throwing. It sees the grid and what is recorded, but no timeline, and the
/// model has yet to accept the points.
using JobScreen = std::function<void(const Job&)>;

/// `load_job`, with a chance to refuse a large grid before each of its points is checked.
Job load_screened_job(const std::filesystem::path& file, std::span<const std::string> overrides,
                      const Registry& registry, const JobScreen& screen);

}  // namespace episweep
