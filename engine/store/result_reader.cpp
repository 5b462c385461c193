#include "engine/store/result_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"
#include "engine/store/result_file.hpp"

namespace episweep {
namespace {

std::vector<std::string> words(std::string_view text) {
  if (text.empty()) return {};
  const std::vector<std::string_view> pieces = split(text, ' ');
  return {pieces.begin(), pieces.end()};
}

std::string text_or_none(const h5::Dataset& data, const std::string& attribute) {
  return h5::has_attribute(data.handle(), attribute) ? h5::text(data.handle(), attribute) : "";
}

/// The attribute `axes` goes stale when another program transposes or cuts a dataset, so it serves
/// only where no scale is attached, as in a scale itself.
std::vector<std::string> dimensions_of(const h5::Dataset& data, const std::string& name) {
  std::vector<std::string> names = data.scale_names();
  if (std::count(names.begin(), names.end(), "") == 0) return names;
  if (names.size() == 1 && text_or_none(data, "CLASS") == "DIMENSION_SCALE") return {name};
  const std::vector<std::string> listed = words(text_or_none(data, "axes"));
  if (listed.size() != names.size()) throw h5::Error("a dataset does not match its axes");
  return listed;
}

/// netCDF stands a blank scale in for a dimension that has no coordinate.
void check_has_values(const h5::Dataset& data, const std::string& name, const ResultFile& file) {
  const bool blank = text_or_none(data, "NAME").starts_with("This is a netCDF dimension but not");
  if (!blank && h5::volume(data.shape()) > 0) return;
  throw InputError(fmt::format("{}: {} has no values; save the file again with some",
                               file.path().string(), name));
}

Axis read_axis(const h5::Dataset& data, const std::string& name) {
  Axis axis{name, text_or_none(data, "long_name"), data.holds_integers(), {}};
  if (!data.holds_texts()) {
    axis.values = data.read<double>();
    return axis;
  }
  for (const std::string& word : data.read_texts()) {
    const auto known = std::find(axis.words.begin(), axis.words.end(), word);
    axis.values.push_back(static_cast<double>(known - axis.words.begin()));
    if (known == axis.words.end()) axis.words.push_back(word);
  }
  return axis;
}

/// The root lists the columns of [points]. When xarray saves a file again, each dataset does.
std::vector<Axis> columns_of(const h5::Handle& root, const Axis& axis) {
  std::string listed = h5::has_attribute(root, "coordinates") ? h5::text(root, "coordinates") : "";
  for (const std::string& name : words(h5::text(root, "observables"))) {
    if (!listed.empty() || !h5::has_member(root, name)) continue;
    listed = text_or_none(h5::Dataset(root, name), "coordinates");
  }
  std::vector<Axis> columns;
  for (const std::string& name : words(listed)) {
    if (name == axis.name || !h5::has_member(root, name)) continue;
    const h5::Dataset data(root, name);
    if (text_or_none(data, "axes") != axis.name) continue;
    Axis column = read_axis(data, name);
    if (column.values.size() == axis.values.size()) columns.push_back(std::move(column));
  }
  return columns;
}

}  // namespace

ResultReader::ResultReader(const std::filesystem::path& file)
    : file_(std::make_unique<ResultFile>(file)) {}

ResultReader::~ResultReader() = default;
ResultReader::ResultReader(ResultReader&&) noexcept = default;
ResultReader& ResultReader::operator=(ResultReader&&) noexcept = default;

const std::filesystem::path& ResultReader::path() const {
  return file_->path();
}

std::string ResultReader::text(std::string_view attribute) const {
  return file_->text(std::string(attribute));
}

std::vector<std::string> ResultReader::names(std::string_view attribute) const {
  return file_->read([name = std::string(attribute)](const h5::Handle& root) {
    return words(h5::has_attribute(root, name) ? h5::text(root, name) : "");
  });
}

Progress ResultReader::progress() const {
  file_->require_state();
  return file_->progress();
}

std::optional<std::string> ResultReader::caution() const {
  return file_->read([&](const h5::Handle& root) -> std::optional<std::string> {
    if (h5::integer(root, "complete") == 1) return std::nullopt;
    if (h5::integer(root, "format_version") == 1) {
      return fmt::format(
          "{} was left unfinished by episweep 1.0, so its means may favour small outbreaks; run "
          "or merge it again with this version",
          path().string());
    }
    if (!h5::has_member(root, state_group)) return std::nullopt;
    const auto replicas = h5::Dataset(root, "replicas").read<std::uint64_t>();
    const auto blank = static_cast<std::uint64_t>(std::count(replicas.begin(), replicas.end(), 0));
    if (blank == 0) return std::nullopt;
    return fmt::format(
        "{} is unfinished, and has no fair sample yet at {} of {}; what is done there is saved",
        path().string(), count_text(blank), count_text(replicas.size(), "point"));
  });
}

std::vector<Axis> ResultReader::axes() const {
  return file_->read([&](const h5::Handle& root) {
    std::vector<std::string> names = words(h5::text(root, "axes"));
    std::erase_if(names, [&](const std::string& name) { return !has(name); });
    if (has("replicas")) {  // which also has the axes that were renamed or added
      for (const std::string& name : dimensions_of(h5::Dataset(root, "replicas"), "replicas")) {
        if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
      }
    }
    std::vector<Axis> axes;
    for (const std::string& name : names) {
      const h5::Dataset scale(root, name);
      check_has_values(scale, name, *file_);
      Axis& axis = axes.emplace_back(read_axis(scale, name));
      if (name == point_axis) axis.coordinates = columns_of(root, axis);
    }
    return axes;
  });
}

std::vector<std::string> ResultReader::observables() const {
  return words(text("observables"));
}

bool ResultReader::has(std::string_view dataset) const {
  if (dataset.empty() || dataset.find_first_of("/.") != std::string_view::npos) return false;
  return dataset != state_group && file_->read([&](const h5::Handle& root) {
    return h5::has_member(root, std::string(dataset));
  });
}

Array ResultReader::read(std::string_view dataset) const {
  if (!has(dataset)) {
    throw InputError(
        fmt::format("{}: no dataset is called {}", path().string(), in_quotes(dataset)));
  }
  return file_->read([&](const h5::Handle& root) {
    const std::string name(dataset);
    const h5::Dataset data(root, name);
    check_has_values(data, name, *file_);
    return Array{.name = name,
                 .meaning = text_or_none(data, "long_name"),
                 .dimensions = dimensions_of(data, name),
                 .shape = data.shape(),
                 .values = data.read<double>()};
  });
}

}  // namespace episweep
