#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <vector>

#include "drivers/commands/commands.hpp"
#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/job/job_example.hpp"
#include "engine/models/networks.hpp"

namespace episweep {
namespace {

void print_catalogue(const Registry& registry) {
  std::size_t width = 0;
  for (const auto& model : registry.models()) {
    width = std::max(width, model->description().name.size());
  }
  for (const NetworkType& type : network_types()) width = std::max(width, type.name.size());

  fmt::print("Models (give a name for a job file that explains its parameters):\n");
  for (const auto& model : registry.models()) {
    fmt::print("  {:{}}  {}\n", model->description().name, width, model->description().summary);
  }
  fmt::print("\nNetworks, with their parameters:\n");
  for (const NetworkType& type : network_types()) {
    const std::vector<std::string> names = parameter_names(type);
    fmt::print("  {:{}}  {} ({})\n", type.name, width, type.summary, fmt::join(names, ", "));
  }
}

const Description& model_named(const std::string& typed, const Registry& registry) {
  const std::vector<std::string> names = registry.names();
  if (const auto place = match_name(typed, names)) return registry.models()[*place]->description();
  throw InputError(
      fmt::format("unknown model {}; {}", in_quotes(typed), did_you_mean(typed, names)));
}

ExitStatus models(const Arguments& arguments, const Registry& registry) {
  if (const std::optional<std::string> name = arguments.text("NAME")) {
    fmt::print("{}", example_job(model_named(*name, registry)));
  } else {
    print_catalogue(registry);
  }
  return ExitStatus::complete;
}

}  // namespace

Command models_command() {
  return {.name = "models",
          .summary = "List the models, or print a commented job file for one",
          .example = "episweep models sir > job.toml",
          .options = {{.name = "NAME", .help = "A model"}},
          .run = models};
}

}  // namespace episweep
