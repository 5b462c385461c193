#include "analysis/run_studies/threshold/estimate.hpp"

#include <algorithm>
#include <limits>

#include "engine/random/stream.hpp"

namespace episweep {
namespace {

constexpr std::size_t resamples = 400;
constexpr double infinity = std::numeric_limits<double>::infinity();

// An error that falls as T^-w is 1 / (2^w - 1) times the change since T / 2. The corrections to
// scaling of an exponent fall with w of 0.6 to 1. A threshold gains another 1 / nu, so its w is
// above 1.
constexpr double threshold_bias_factor = 1;
constexpr double exponent_bias_factor = 2;

std::vector<std::optional<Reading>> bootstrap(const Spreading& spreading, const Method& method) {
  std::vector<std::optional<Reading>> readings;
  for (const std::vector<std::size_t>& picks : resampled_blocks(spreading.blocks.size())) {
    readings.push_back(read_threshold(spreading.round, spreading.mean(picks),
                                      spreading.round.times.size() - 1, method));
  }
  return readings;
}

/// The place of the time that is nearest to half of the last.
std::size_t half_time(const Round& round) {
  return std::lower_bound(round.times.begin(), round.times.end(), round.steps() / 2) -
         round.times.begin();
}

/// A choice among candidates is no finer than they are spaced.
double half_spacing(const std::vector<double>& values, double chosen) {
  const std::size_t place = std::find(values.begin(), values.end(), chosen) - values.begin();
  const double below = place > 0 ? chosen - values[place - 1] : 0;
  const double above = place + 1 < values.size() ? values[place + 1] - chosen : 0;
  return std::max(below, above) / 2;
}

}  // namespace

std::vector<std::vector<std::size_t>> resampled_blocks(std::size_t blocks) {
  Stream stream({}, Purpose::resampling);
  std::vector<std::vector<std::size_t>> all(resamples, std::vector<std::size_t>(blocks));
  for (std::vector<std::size_t>& picks : all) {
    for (std::size_t& pick : picks) pick = stream.below(static_cast<std::uint32_t>(blocks));
  }
  return all;
}

// A root has long tails, so take the distance that holds 68% and not the standard deviation.
double resampling_error(std::vector<double> changes, std::size_t blocks) {
  for (double& change : changes) change = std::isnan(change) ? infinity : std::abs(change);
  std::sort(changes.begin(), changes.end());
  const auto count = static_cast<double>(blocks);
  return changes[changes.size() * 683 / 1000] * std::sqrt(count / (count - 1));
}

std::optional<Estimate> estimate_threshold(const Spreading& spreading, const Method& method) {
  const Round& round = spreading.round;
  const Curves curves = spreading.mean();
  const std::optional<Reading> full = read_threshold(round, curves, round.times.size() - 1, method);
  if (!full) return std::nullopt;
  const std::optional<Reading> half = read_threshold(round, curves, half_time(round), method);
  const std::vector<std::optional<Reading>> resampled = bootstrap(spreading, method);

  const auto measure = [&](double Reading::* quantity, double bias_factor) {
    const auto distance = [&](const std::optional<Reading>& other) {
      const double change = other ? std::abs((*other).*quantity - (*full).*quantity) : infinity;
      return std::isnan(change) ? infinity : change;
    };
    std::vector<double> distances(resampled.size());
    std::transform(resampled.begin(), resampled.end(), distances.begin(), distance);
    const double scatter = resampling_error(distances, round.blocks);
    return Measured{(*full).*quantity, scatter, bias_factor * distance(half)};
  };
  Estimate estimate{.threshold = measure(&Reading::threshold, threshold_bias_factor),
                    .theta = measure(&Reading::theta, exponent_bias_factor),
                    .delta = measure(&Reading::delta, exponent_bias_factor),
                    .z = measure(&Reading::z, exponent_bias_factor),
                    .reached_edge = full->reached_edge,
                    .scale = full->scale,
                    .crowding = full->crowding};
  if (method.rule == Method::Rule::best_r2) {
    double& statistical = estimate.threshold.statistical;
    statistical = std::max(statistical, half_spacing(round.values, full->threshold));
  }
  return estimate;
}

}  // namespace episweep
