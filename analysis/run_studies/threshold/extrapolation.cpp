#include "analysis/run_studies/threshold/extrapolation.hpp"

#include <cmath>
#include <functional>
#include <vector>

#include "analysis/regression.hpp"
#include "engine/base/portable_math.hpp"

namespace episweep {
namespace {

using Peaks = std::span<const SizedPeak>;

double exponent(Peaks peaks, Measured Peak::* quantity) {
  std::vector<double> sizes;
  std::vector<double> values;
  for (const auto& [size, peak] : peaks) {
    sizes.push_back(portable::log(size));
    values.push_back(portable::log((peak.*quantity).value));
  }
  return fit_line(sizes, values).slope;
}

double threshold(Peaks peaks, bool curved) {
  const double narrowing = exponent(peaks, &Peak::width);
  std::vector<double> ruler;
  std::vector<double> places;
  std::vector<double> weights;
  for (const auto& [size, peak] : peaks) {
    ruler.push_back(portable::exp(narrowing * portable::log(size / peaks.front().size)));
    places.push_back(peak.place.value);
    weights.push_back(1 / (peak.place.error() * peak.place.error()));
  }
  if (curved) return fit_parabola(ruler, places, weights)(0);
  const Line line = fit_line(ruler, places, weights);
  return line.level - line.slope * line.centre;
}

/// With the error that follows from those of the peaks, taken as independent.
Measured propagated(Peaks peaks, const std::function<double(Peaks)>& result, double alternative) {
  const double value = result(peaks);
  double squares = 0;
  for (std::size_t i = 0; i < peaks.size(); ++i) {
    for (const auto quantity : {&Peak::place, &Peak::height, &Peak::width}) {
      std::vector<SizedPeak> moved(peaks.begin(), peaks.end());
      Measured& measured = moved[i].peak.*quantity;
      measured.value += measured.error();
      const double change = result(moved) - value;
      squares += change * change;
    }
  }
  return {value, std::sqrt(squares), std::abs(alternative - value)};
}

}  // namespace

std::optional<Extrapolation> extrapolate(Peaks peaks) {
  if (peaks.size() < 3) return std::nullopt;
  const auto rise = [](Peaks these) { return exponent(these, &Peak::height); };
  const auto narrowing = [](Peaks these) { return -exponent(these, &Peak::width); };
  const Extrapolation found{
      propagated(
          peaks, [](Peaks these) { return threshold(these, false); }, threshold(peaks, true)),
      propagated(peaks, rise, rise(peaks.subspan(1))),
      propagated(peaks, narrowing, narrowing(peaks.subspan(1)))};
  const bool narrows = found.width_exponent.value > 2 * found.width_exponent.statistical;
  return narrows && std::isfinite(found.threshold.error()) ? std::optional(found) : std::nullopt;
}

}  // namespace episweep
