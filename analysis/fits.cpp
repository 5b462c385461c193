#include "analysis/fits.hpp"

#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <utility>

namespace episweep {
namespace {

constexpr double none = std::numeric_limits<double>::quiet_NaN();

/// One seed's curve: at each x a mean, its standard error and how many replicas it has.
struct SeedCurve {
  std::vector<double> means, errors, counts;
};

/// The mean over the replicas of all the seeds, or of all but one.
std::vector<double> pooled(std::span<const SeedCurve> seeds, const SeedCurve* left_out = nullptr) {
  std::vector<double> means(seeds.front().means.size());
  for (std::size_t i = 0; i < means.size(); ++i) {
    double sum = 0;
    double count = 0;
    for (const SeedCurve& seed : seeds) {
      if (&seed == left_out || std::isnan(seed.means[i])) continue;
      sum += seed.counts[i] * seed.means[i];
      count += seed.counts[i];
    }
    means[i] = count > 0 ? sum / count : none;
  }
  return means;
}

/// Seeds are independent, whereas the points of one curve come from the same runs.
double jackknife_error(std::span<const double> x, std::span<const SeedCurve> seeds) {
  std::vector<double> exponents;
  for (const SeedCurve& seed : seeds) {
    if (std::accumulate(seed.counts.begin(), seed.counts.end(), 0.0) == 0) continue;
    const std::optional<PowerLaw> law = fit_power_law(x, pooled(seeds, &seed));
    if (!law) return none;
    exponents.push_back(law->exponent);
  }
  const auto n = static_cast<double>(exponents.size());
  const double mean = std::accumulate(exponents.begin(), exponents.end(), 0.0) / n;
  double squares = 0;
  for (const double exponent : exponents) squares += (exponent - mean) * (exponent - mean);
  return std::sqrt(squares * (n - 1) / n);
}

void fit_row(std::span<const double> x, std::span<const SeedCurve> seeds, Fits::Row& row) {
  if (seeds.size() > 1) {
    row.law = fit_power_law(x, pooled(seeds));
    row.error = jackknife_error(x, seeds);
  } else {
    row.law = fit_power_law(x, seeds[0].means, seeds[0].errors);
    row.error = row.law ? row.law->error_bound : none;
  }
}

Fits::Row extended(Fits::Row row, const Dimension& dimension, std::size_t i) {
  for (const Axis& axis : dimension.parameters()) {
    row.coordinates.push_back(axis.values[dimension.places[i]]);
    row.labels.push_back(axis.text(dimension.places[i]));
  }
  return row;
}

}  // namespace

Fits fit_result(const ResultReader& result, const Selection& selection, const std::string& dataset,
                std::size_t x) {
  const std::vector<double> means = selection.read(dataset);
  const std::vector<double> errors = selection.read(dataset + "_stderr");
  const std::vector<double> counts =
      selection.read(result.has(dataset + "_count") ? dataset + "_count" : "replicas");

  // Where each row starts in those arrays.
  Fits fits;
  std::vector<std::pair<std::size_t, Fits::Row>> starts(1);
  std::size_t seed_stride = 0;
  const std::vector<Dimension>& dimensions = selection.dimensions();
  for (std::size_t d = 0; d < dimensions.size(); ++d) {
    if (d == x) continue;
    if (dimensions[d].name == "seed") {
      fits.seeds = dimensions[d].values.size();
      seed_stride = selection.stride(d);
      continue;
    }
    for (const Axis& axis : dimensions[d].parameters()) fits.axes.push_back(axis.name);
    for (const auto& [start, row] : std::exchange(starts, {})) {
      for (std::size_t i = 0; i < dimensions[d].values.size(); ++i) {
        starts.emplace_back(start + i * selection.stride(d), extended(row, dimensions[d], i));
      }
    }
  }

  const std::size_t x_stride = selection.stride(x);
  for (auto& [start, row] : starts) {
    std::vector<SeedCurve> seeds(fits.seeds);
    for (std::size_t s = 0; s < seeds.size(); ++s) {
      for (std::size_t i = 0; i < dimensions[x].values.size(); ++i) {
        const std::size_t place = start + s * seed_stride + i * x_stride;
        seeds[s].means.push_back(means[place]);
        seeds[s].errors.push_back(errors[place]);
        seeds[s].counts.push_back(counts[place]);
      }
    }
    fit_row(dimensions[x].values, seeds, row);
    fits.rows.push_back(std::move(row));
  }
  return fits;
}

void mark_best(Fits& fits, std::size_t axis) {
  std::map<std::vector<double>, Fits::Row*> leaders;
  for (Fits::Row& row : fits.rows) {
    if (!row.law) continue;
    std::vector<double> others = row.coordinates;
    others[axis] = 0;
    Fits::Row*& leader = leaders[others];
    if (leader == nullptr || fits_better(*row.law, *leader->law)) leader = &row;
  }
  for (const auto& [others, leader] : leaders) leader->best = true;
}

}  // namespace episweep
