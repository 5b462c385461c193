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

/// What one way of reading gives for all the blocks, and for each resample of them.
struct Readings {
  Top whole;
  std::vector<Top> resampled;
};

Readings read_tops(const Scan& scan, Ruler ruler, const Fluctuation& fluctuation,
                   std::size_t polynomial_degree) {
  std::vector<double> marks;
  for (const double value : scan.values()) marks.push_back(ruler.mark(value));
  const auto top = [&](const Picks& picks) -> Top {
    std::vector<double> heights(marks.size());
    for (std::size_t v = 0; v < marks.size(); ++v) heights[v] = fluctuation(scan.at(v, picks));
    const Polynomial fit = fit_polynomial(marks, heights, polynomial_degree);
    const std::optional<double> summit = fit.summit();
    if (!summit) return {};
    const double place = ruler.value(*summit);
    const double height = fit(*summit);
    const double width = std::sqrt(-height / fit.derivative().derivative()(*summit));
    return {place, height, ruler.logarithmic ? width * place : width,
            1 - std::max(fit(marks.front()), fit(marks.back())) / height};
  };
  Readings readings{top(all_blocks(scan)), {}};
  for (const Picks& picks : resampled_blocks(scan.blocks()))
    readings.resampled.push_back(top(picks));
  return readings;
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
  const Readings tops = read_tops(scan, ruler, fluctuation, degree);
  const auto doubts = std::count_if(tops.resampled.begin(), tops.resampled.end(),
                                    [](const Top& top) { return std::isnan(top.place); });
  if (tops.whole.fall < least_fall ||
      static_cast<double>(doubts) > most_doubt * static_cast<double>(tops.resampled.size())) {
    return std::nullopt;
  }
  std::vector<Readings> checks{read_tops(scan, ruler, fluctuation, finer_degree)};
  if (halved != nullptr) checks.push_back(read_tops(*halved, ruler, fluctuation, degree));

  const auto measure = [&](double Top::* quantity) {
    std::vector<double> changes(tops.resampled.size());
    for (std::size_t i = 0; i < changes.size(); ++i) {
      changes[i] = tops.resampled[i].*quantity - tops.whole.*quantity;
    }
    Measured measured{tops.whole.*quantity, resampling_error(changes, scan.blocks())};

    // Another reading differs by noise too, whose square is taken from that of the difference.
    double squares = 0;
    for (const Readings& other : checks) {
      const double difference = other.whole.*quantity - tops.whole.*quantity;
      for (std::size_t i = 0; i < changes.size(); ++i) {
        changes[i] = other.resampled[i].*quantity - tops.resampled[i].*quantity - difference;
      }
      const double noise = resampling_error(changes, scan.blocks());
      const double excess = difference * difference - (std::isfinite(noise) ? noise * noise : 0);
      squares += std::isnan(excess) ? INFINITY : std::max(excess, 0.0);
    }
    measured.bias = std::sqrt(squares);
    return measured;
  };
  return Peak{measure(&Top::place), measure(&Top::height), measure(&Top::width)};
}

}  // namespace episweep
