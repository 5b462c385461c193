#include "analysis/run_studies/threshold/peak.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/polynomial.hpp"
#include "engine/base/portable_math.hpp"

namespace episweep {
namespace {

using Picks = std::vector<std::size_t>;

constexpr std::size_t degree = 4;
constexpr std::size_t finer_degree = 6;
constexpr double least_fall = 0.02;  // from the top to either end, as a share of the height
constexpr double most_doubt = 0.02;  // the share of the resamples that may have no top

Picks all_blocks(const Scan& scan) {
  Picks all(scan.blocks());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

Measured jackknife(const Scan& scan, std::size_t value, const Fluctuation& quantity) {
  const auto blocks = static_cast<double>(scan.blocks());
  const double whole = quantity(scan.at(value));
  double squares = 0;
  for (std::size_t left_out = 0; left_out < scan.blocks(); ++left_out) {
    Picks rest = all_blocks(scan);
    std::erase(rest, left_out);
    const double change = quantity(scan.at(value, rest)) - whole;
    squares += change * change;
  }
  return {whole, std::sqrt(squares * (blocks - 1) / blocks)};
}

struct Top {
  double place = NAN, height = NAN, width = NAN;
  double fall = 0;  ///< to the higher end, as a share of the height
};

using Quantity = double Top::*;

Top read_top(const Scan& scan, const Picks& picks, Ruler ruler, const Fluctuation& fluctuation,
             std::size_t polynomial_degree) {
  std::vector<double> marks(scan.values().size());
  std::vector<double> heights(marks.size());
  for (std::size_t v = 0; v < marks.size(); ++v) {
    marks[v] = ruler.mark(scan.values()[v]);
    heights[v] = fluctuation(scan.at(v, picks));
  }
  const Polynomial fit = fit_polynomial(marks, heights, polynomial_degree);
  const std::optional<double> summit = fit.summit();
  if (!summit) return {};
  const double place = ruler.value(*summit);
  const double height = fit(*summit);
  const double width = std::sqrt(-height / fit.derivative().derivative()(*summit));
  return {place, height, ruler.logarithmic ? width * place : width,
          1 - std::max(fit(marks.front()), fit(marks.back())) / height};
}

/// From all the blocks, and from each resample of them.
struct Readings {
  Top whole;
  std::vector<Top> resampled;
};

Readings read_tops(const Scan& scan, Ruler ruler, const Fluctuation& fluctuation) {
  Readings readings{read_top(scan, all_blocks(scan), ruler, fluctuation, degree), {}};
  for (const Picks& picks : resampled_blocks(scan.blocks())) {
    readings.resampled.push_back(read_top(scan, picks, ruler, fluctuation, degree));
  }
  return readings;
}

/// Two readings differ by noise too, whose square is taken from that of their difference. Infinite
/// if the second has no top.
double real_difference(const Readings& first, const Readings& second, Quantity quantity,
                       std::size_t blocks) {
  const double difference = second.whole.*quantity - first.whole.*quantity;
  if (std::isnan(difference)) return INFINITY;
  std::vector<double> changes(first.resampled.size());
  for (std::size_t i = 0; i < changes.size(); ++i) {
    changes[i] = second.resampled[i].*quantity - first.resampled[i].*quantity - difference;
  }
  const double noise = resampling_error(changes, blocks);
  if (std::isinf(noise)) return std::abs(difference);
  return std::sqrt(std::max(difference * difference - noise * noise, 0.0));
}

}  // namespace

std::vector<ScanPoint> points_of(const Scan& scan, const Fluctuation& fluctuation) {
  std::vector<ScanPoint> points;
  points.reserve(scan.values().size());
  for (std::size_t v = 0; v < scan.values().size(); ++v) {
    points.push_back({scan.values()[v], jackknife(scan, v, fluctuation),
                      jackknife(scan, v, &Moments::ratio), jackknife(scan, v, &Moments::mean)});
  }
  return points;
}

double Ruler::mark(double value) const {
  return logarithmic ? portable::log(value) : value;
}

double Ruler::value(double mark) const {
  return logarithmic ? portable::exp(mark) : mark;
}

std::optional<Peak> estimate_peak(const Scan& scan, const Scan* halved, Ruler ruler,
                                  const Fluctuation& fluctuation) {
  const Readings tops = read_tops(scan, ruler, fluctuation);
  const auto doubts = std::count_if(tops.resampled.begin(), tops.resampled.end(),
                                    [](const Top& top) { return std::isnan(top.place); });
  if (tops.whole.fall < least_fall ||
      static_cast<double>(doubts) > most_doubt * static_cast<double>(tops.resampled.size())) {
    return std::nullopt;
  }
  const Top finer = read_top(scan, all_blocks(scan), ruler, fluctuation, finer_degree);
  const std::optional<Readings> shorter =
      halved != nullptr ? std::optional(read_tops(*halved, ruler, fluctuation)) : std::nullopt;

  const auto lag = [&](Quantity quantity) {
    return shorter ? real_difference(tops, *shorter, quantity, scan.blocks()) : 0;
  };
  const auto measure = [&](Quantity quantity) {
    const double value = tops.whole.*quantity;
    std::vector<double> changes(tops.resampled.size());
    for (std::size_t i = 0; i < changes.size(); ++i)
      changes[i] = tops.resampled[i].*quantity - value;
    const double shape = std::isnan(finer.place) ? INFINITY : finer.*quantity - value;
    const double length = lag(quantity);
    return Measured{value, resampling_error(changes, scan.blocks()),
                    std::sqrt(shape * shape + length * length)};
  };
  return Peak{measure(&Top::place), measure(&Top::height), measure(&Top::width), lag(&Top::place)};
}

}  // namespace episweep
