#include "engine/job/job.hpp"

#include <bit>
#include <string_view>
#include <utility>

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

std::vector<Parameter> Job::parameters() const {
  std::vector<Parameter> all = model->description().parameters;
  for (const NetworkType& type : network_types()) {
    if (type.name != settings->network) continue;
    all.insert(all.end(), type.parameters.begin(), type.parameters.end());
  }
  all.push_back(integer("seed", "seed of the random numbers", 0, 0x1p53 - 1, 1));
  return all;
}

std::size_t Job::points() const {
  std::size_t product = 1;
  for (const Axis& axis : axes) product *= axis.values.size();
  return product;
}

Point Job::point(std::size_t index) const {
  std::vector<double> coordinates(axes.size());
  for (std::size_t axis = axes.size(); axis-- > 0;) {
    const std::vector<double>& values = axes[axis].values;
    coordinates[axis] = values[index % values.size()];
    index /= values.size();
  }
  return Point(settings, std::move(coordinates));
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
  for (const auto& [name, value] : settings->numbers) sum += hash(name, value);
  for (const Axis& axis : axes) sum += hash(axis.name, at.number(axis.name));
  return mix(sum);
}

}  // namespace episweep
