#include "drivers/commands/output_guard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <string>

#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view hdf5_signature = "\x89HDF";

/// How to tell a file of some kind.
struct Signature {
  std::string_view name;
  std::vector<std::string_view> openings;
};

Signature signature_of(OutputKind kind) {
  switch (kind) {
    case OutputKind::result:
    case OutputKind::result_or_other:
      return {"result", {hdf5_signature}};
    case OutputKind::scaling_table:
      return {"table of 'scaling'", {"scaling,"}};
    case OutputKind::picture:
      return {"picture", {"\x89PNG", "%PDF", "GIF8", "<?xml", "<svg"}};
    case OutputKind::submitted_job:
      break;
  }
  return {"job that 'submit' wrote", {"# As submitted"}};
}

std::string opening_of(const fs::path& file) {
  std::string text(std::size_t{1} << 16, '\0');
  std::ifstream stream(file, std::ios::binary);
  text.resize(stream.read(text.data(), std::ssize(text)).gcount());
  return text;
}

/// Every job names its model.
bool is_job(const fs::path& file, std::string_view opening) {
  const auto names_model = [](std::string_view line) {
    const std::size_t equals = line.find('=');
    return equals != std::string_view::npos && fold_name(trim(line.substr(0, equals))) == "model";
  };
  std::error_code unknown;
  if (fs::canonical(file, unknown).extension() == ".toml") return true;
  const std::vector<std::string_view> lines = split(opening, '\n');
  return opening.find('\0') == std::string_view::npos &&
         std::any_of(lines.begin(), lines.end(), names_model);
}

const fs::path* find_same(const fs::path& file, std::span<const fs::path> inputs) {
  const auto found = std::find_if(inputs.begin(), inputs.end(), [&](const fs::path& input) {
    std::error_code absent;
    return fs::is_regular_file(input, absent) && fs::equivalent(file, input, absent);
  });
  return found == inputs.end() ? nullptr : &*found;
}

}  // namespace

std::vector<fs::path> inputs_of(const Job& job, const fs::path& job_file) {
  std::vector<fs::path> files{job_file};
  if (!job.points_file.empty()) files.emplace_back(job.points_file);
  for (const Parameter& parameter : job.parameters()) {
    const auto word = job.settings->words.find(parameter.name);
    if (parameter.kind != Parameter::Kind::path || word == job.settings->words.end()) continue;
    files.emplace_back(word->second);
  }
  return files;
}

void guard_output(const fs::path& output, OutputKind kind, std::span<const fs::path> inputs,
                  std::string_view option) {
  const auto refusal = [&](const fs::path& file, const std::string& problem) {
    return InputError(
        fmt::format("{}: {}; choose another output with {}", file.string(), problem, option));
  };
  std::vector<fs::path> written{output};
  if (kind == OutputKind::result || kind == OutputKind::result_or_other)
    written.push_back(fs::path(output) += ".lock");
  for (const fs::path& file : written) {
    const fs::path* input = find_same(file, inputs);
    if (!input) continue;
    const bool job = is_job(*input, opening_of(*input));
    throw refusal(file, fmt::format("that is the {} {}, which no output replaces",
                                    job ? "job file" : "input", input->string()));
  }

  std::error_code absent;
  if (!fs::is_regular_file(output, absent) || fs::file_size(output, absent) == 0) return;
  const std::string opening = opening_of(output);
  const auto [name, openings] = signature_of(kind);
  const auto opens_so = [&](std::string_view start) { return opening.starts_with(start); };
  if (std::any_of(openings.begin(), openings.end(), opens_so)) return;
  if (is_job(output, opening)) {
    throw refusal(output, "that is a job file, which no output replaces, even with --overwrite");
  }
  if (kind != OutputKind::result_or_other)
    throw refusal(output, fmt::format("it exists, and is no {}", name));
}

void guard_standard_output(std::span<const fs::path> inputs) {
  if (const fs::path* input = find_same("/dev/stdout", inputs)) {
    throw InputError(input->string() +
                     ": the output is redirected to this input; name another file after > or >>");
  }
}

}  // namespace episweep
