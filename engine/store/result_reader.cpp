#include "engine/store/result_reader.hpp"

#include <fmt/format.h>

#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/store/result_file.hpp"

namespace episweep {
namespace {

std::vector<std::string> words(std::string_view text) {
  if (text.empty()) return {};
  const std::vector<std::string_view> pieces = split(text, ' ');
  return {pieces.begin(), pieces.end()};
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

Progress ResultReader::progress() const {
  return file_->progress();
}

std::vector<Axis> ResultReader::axes() const {
  return file_->read([](const h5::Handle& root) {
    std::vector<Axis> axes;
    for (const std::string& name : words(h5::text(root, "axes"))) {
      const h5::Dataset scale(root, name);
      axes.push_back({.name = name,
                      .meaning = h5::text(scale.handle(), "long_name"),
                      .integer = scale.holds_integers(),
                      .values = scale.read<double>()});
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
    const h5::Dataset data(root, std::string(dataset));
    Array array{.name = std::string(dataset),
                .meaning = h5::text(data.handle(), "long_name"),
                .dimensions = words(h5::text(data.handle(), "axes")),
                .shape = data.shape(),
                .values = data.read<double>()};
    if (array.dimensions.size() != array.shape.size()) {
      file_->report_damage("a dataset does not match its axes");
    }
    return array;
  });
}

}  // namespace episweep
