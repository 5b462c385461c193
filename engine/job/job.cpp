#include "engine/job/job.hpp"

#include <algorithm>
#include <bit>
#include <string_view>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/models/networks.hpp"

namespace episweep {
namespace {

/// The finalizer of SplitMix64: Steele, Lea and Flood, "Fast splittable pseudorandom number
/// generators". It is one-to-one, and each bit of the result depends on every bit of x.
std::uint64_t mix(std::uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58'476d'1ce4'e5b9;
  x = (x ^ x >> 27) * 0x94d0'49bb'1331'11eb;
  return x ^ x >> 31;
}

std::uint64_t hash(std::string_view name, double value) {
  std::uint64_t state = 0;
  for (const char letter : name) state = mix(state + static_cast<unsigned char>(letter));
  return mix(state ^ std::bit_cast<std::uint64_t>(value));
}

}  // namespace

std::string Axis::text(std::size_t place) const {
  const double value = values[place];
  return words.empty() ? number_text(value) : words[static_cast<std::size_t>(value)];
}

std::vector<double> Axis::row(std::size_t place) const {
  std::vector<double> cells;
  cells.reserve(coordinates.size());
  for (const Axis& column : coordinates) cells.push_back(column.values[place]);
  return cells;
}

void Axis::add_row(const std::vector<double>& row) {
  values.push_back(static_cast<double>(values.size()));
  for (std::size_t i = 0; i < row.size(); ++i) coordinates[i].values.push_back(row[i]);
}

void Axis::clear_rows() {
  values.clear();
  for (Axis& column : coordinates) column.values.clear();
}

std::string value_text(const Point& point, std::string_view name) {
  if (const std::optional<double> number = point.find(name)) return number_text(*number);
  const auto word = point.settings().words.find(name);
  return word == point.settings().words.end() ? "" : word->second;
}

std::vector<Parameter> Job::parameters() const {
  std::vector<Parameter> all = model->description().parameters;
  for (const NetworkType& type : network_types()) {
    if (type.name != settings->network) continue;
    all.insert(all.end(), type.parameters.begin(), type.parameters.end());
  }
  all.push_back(integer("seed", "seed of the random numbers", 0, 0x1p53 - 1, 1));
  return all;
}

std::vector<const Axis*> Job::swept() const {
  std::vector<const Axis*> all;
  for (const Axis& axis : axes) {
    if (axis.coordinates.empty()) all.push_back(&axis);
    for (const Axis& column : axis.coordinates) all.push_back(&column);
  }
  return all;
}

std::size_t Job::points() const {
  std::size_t product = 1;
  for (const Axis& axis : axes) product *= axis.values.size();
  return product;
}

Point Job::point(std::size_t index) const {
  std::vector<double> numbers;
  numbers.reserve(settings->axes.size());
  std::shared_ptr<Settings> own;
  const auto take = [&](const Axis& axis, std::size_t place) {
    if (axis.words.empty()) {
      numbers.push_back(axis.values[place]);
      return;
    }
    if (!own) own = std::make_shared<Settings>(*settings);
    own->words[axis.name] = axis.text(place);
  };
  std::size_t stride = points();
  for (const Axis& axis : axes) {
    stride /= axis.values.size();
    const std::size_t place = index / stride % axis.values.size();
    if (axis.coordinates.empty()) take(axis, place);
    for (const Axis& column : axis.coordinates) {
      take(column, static_cast<std::size_t>(axis.values[place]));
    }
  }
  if (!own) return Point(settings, std::move(numbers));
  for (const auto& [words, defaults] : word_defaults) {
    if (!std::includes(own->words.begin(), own->words.end(), words.begin(), words.end())) continue;
    own->numbers.insert(defaults.begin(), defaults.end());
  }
  return Point(std::move(own), std::move(numbers));
}

Settings Job::fixed_at(std::size_t index) const {
  const Point at = point(index);
  Settings fixed = at.settings();
  for (const std::string& name : std::exchange(fixed.axes, {})) {
    fixed.numbers[name] = at.number(name);
  }
  return fixed;
}

Layout Job::layout() const {
  return {model->description(), record, std::size_t{timeline.steps} + 1};
}

std::uint64_t Job::stream_seed(std::size_t index) const {
  const Point at = point(index);
  if (!independent) return static_cast<std::uint64_t>(at.number("seed"));

  // A sum, so that it does not matter which of the parameters are axes. It covers the defaults
  // too: a parameter added to a released model must stay out of it while at its default.
  std::uint64_t sum = 0;
  for (const auto& [name, value] : at.settings().numbers) sum += hash(name, value);
  for (const std::string& name : settings->axes) sum += hash(name, at.number(name));
  return mix(sum);
}

}  // namespace episweep
