#include "engine/models/point.hpp"

#include <stdexcept>
#include <utility>

namespace episweep {
namespace {

std::logic_error undeclared(std::string_view name) {
  return std::logic_error("the model read the parameter '" + std::string(name) +
                          "', which has no value");
}

}  // namespace

Point::Point(std::shared_ptr<const Settings> settings, std::vector<double> coordinates)
    : settings_(std::move(settings)), coordinates_(std::move(coordinates)) {}

std::optional<double> Point::find(std::string_view name) const {
  for (std::size_t axis = 0; axis < coordinates_.size(); ++axis) {
    if (settings_->axes[axis] == name) return coordinates_[axis];
  }
  const auto found = settings_->numbers.find(name);
  if (found == settings_->numbers.end()) return std::nullopt;
  return found->second;
}

double Point::number(std::string_view name) const {
  const std::optional<double> value = find(name);
  if (!value) throw undeclared(name);
  return *value;
}

std::uint32_t Point::count(std::string_view name) const {
  return static_cast<std::uint32_t>(number(name));
}

const std::string& Point::word(std::string_view name) const {
  const auto found = settings_->words.find(name);
  if (found == settings_->words.end()) throw undeclared(name);
  return found->second;
}

}  // namespace episweep
