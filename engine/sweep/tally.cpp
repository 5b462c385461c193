#include "engine/sweep/tally.hpp"

#include <algorithm>
#include <iterator>

namespace episweep {
namespace {

template <class T>
void append_row(std::vector<T>& to, const std::vector<T>& from, std::size_t row, std::size_t size) {
  const auto cells = std::span(from).subspan(row * size, size);
  to.insert(to.end(), cells.begin(), cells.end());
}

}  // namespace

void Tally::add(Tally other) {
  replicas.add(other.replicas);
  for (std::size_t cell = 0; cell < sums.size(); ++cell) sums[cell].add(other.sums[cell]);
  sampled.insert(sampled.end(), other.sampled.begin(), other.sampled.end());
  samples.insert(samples.end(), other.samples.begin(), other.samples.end());
  std::move(other.frames.begin(), other.frames.end(), std::back_inserter(frames));
  interrupted_seconds = std::max(interrupted_seconds, other.interrupted_seconds);
}

Tally Tally::part(std::span<const std::size_t> places) const {
  Tally result{
      .replicas = replicas, .sampled = sampled, .interrupted_seconds = interrupted_seconds};
  for (const std::size_t place : places) {
    result.points.push_back(points[place]);
    append_row(result.sums, sums, place, cells());
  }
  for (std::size_t sample = 0; sample < sampled.size(); ++sample) {
    for (const std::size_t place : places) {
      append_row(result.samples, samples, sample * points.size() + place, cells());
    }
  }
  for (const Frame& frame : frames) {
    const auto found = std::lower_bound(places.begin(), places.end(), frame.point);
    if (found == places.end() || *found != frame.point) continue;
    result.frames.emplace_back(frame).point = static_cast<std::size_t>(found - places.begin());
  }
  return result;
}

std::size_t Tally::bytes() const {
  std::size_t total = 2 * sizeof(Tally) + std::span(points).size_bytes() +
                      std::span(sums).size_bytes() + std::span(samples).size_bytes();
  for (const Frame& frame : frames) total += sizeof(Frame) + std::span(frame.values).size_bytes();
  return total;
}

}  // namespace episweep
