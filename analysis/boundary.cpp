#include "analysis/boundary.hpp"

#include <algorithm>
#include <optional>
#include <span>

#include "analysis/polynomial.hpp"

namespace episweep {
namespace {

constexpr double fitted_depth = 0.15;  // of a peak, as a share of its height

struct Crossing {
  std::size_t interval;
  double place;
};

/// Those of the curve that lies `shift` errors above the means.
std::vector<Crossing> crossings(const Profile& profile, double level, double shift) {
  const auto& [x, y, error] = profile;
  std::vector<Crossing> found;
  for (std::size_t i = 0; i + 1 < x.size(); ++i) {
    const double left = y[i] + shift * error[i];
    const double right = y[i + 1] + shift * error[i + 1];
    if ((left >= level) == (right >= level)) continue;
    found.push_back({i, x[i] + (x[i + 1] - x[i]) * (level - left) / (right - left)});
  }
  return found;
}

/// How far the crossing moves when the curve is raised or lowered by its errors.
double statistical_error(const Profile& profile, double level, Crossing crossing) {
  double sum = 0;
  int curves = 0;
  for (const double shift : {1, -1}) {
    double nearest = INFINITY;
    for (const Crossing other : crossings(profile, level, shift)) {
      nearest = std::min(nearest, std::abs(other.place - crossing.place));
    }
    if (std::isinf(nearest)) continue;
    sum += nearest;
    ++curves;
  }
  if (curves > 0) return sum / curves;
  return profile.x[crossing.interval + 1] - profile.x[crossing.interval];
}

/// How far it would move on a parabola through one more point.
double interpolation_error(const Profile& profile, Crossing crossing) {
  const auto& x = profile.x;
  const std::size_t i = crossing.interval;
  const double half = (x[i + 1] - x[i]) / 2;
  if (x.size() == 2) return half;
  const auto slope = [&](std::size_t j) {
    return (profile.y[j + 1] - profile.y[j]) / (x[j + 1] - x[j]);
  };
  double bend = 0;
  for (std::size_t j = i > 0 ? i - 1 : 0; j <= i && j + 2 < x.size(); ++j) {
    bend = std::max(bend, std::abs(slope(j + 1) - slope(j)) / (x[j + 2] - x[j]));
  }
  return std::min(
      half, bend * (crossing.place - x[i]) * (x[i + 1] - crossing.place) / std::abs(slope(i)));
}

/// Whether some point from `first` to before `end` is clearly lower than `height`.
bool falls_below(const Profile& profile, std::size_t first, std::size_t end, double height) {
  for (std::size_t i = first; i < end; ++i) {
    if (profile.y[i] + 2 * profile.error[i] < height) return true;
  }
  return false;
}

/// A summit that has left the fitted range counts as being at its farther end.
double distance_to_summit(const Polynomial& fit, double place) {
  const std::optional<double> summit = fit.summit();
  return summit ? std::abs(*summit - place) : std::abs(fit.centre - place) + fit.half_range;
}

}  // namespace

void Profile::add(double at, double mean, double its_error) {
  if (!std::isfinite(mean)) return;
  x.push_back(at);
  y.push_back(mean);
  error.push_back(std::isnan(its_error) ? 0 : its_error);
}

BoundaryPoint find_crossing(const Profile& profile, double level) {
  if (profile.x.size() < 2) return {.status = "empty", .level = level};
  const std::vector<Crossing> all = crossings(profile, level, 0);
  if (all.empty()) return {.status = profile.y[0] >= level ? "above" : "below", .level = level};
  BoundaryPoint point{"ok", all.front().place, statistical_error(profile, level, all.front()),
                      interpolation_error(profile, all.front()), level};
  if (all.back().place - point.value > 4 * point.error()) point.status = "several";
  return point;
}

BoundaryPoint find_summit(const Profile& profile) {
  const std::vector<double>& means = profile.y;
  if (means.size() < 3) return {"empty"};
  const std::size_t top = std::max_element(means.begin(), means.end()) - means.begin();
  if (top == 0 || top + 1 == means.size()) return {"outside"};
  if (!falls_below(profile, 0, top, means[top]) ||
      !falls_below(profile, top + 1, means.size(), means[top])) {
    return {"undecided"};
  }

  const double floor = means[top] - fitted_depth * std::abs(means[top]);
  std::size_t first = top;
  std::size_t last = top;
  while (first > 0 && means[first - 1] >= floor) --first;
  while (last + 1 < means.size() && means[last + 1] >= floor) ++last;
  first = std::min(first, top - 1);
  const std::size_t count = std::max(last, top + 1) + 1 - first;
  const auto x = std::span(profile.x).subspan(first, count);
  const auto y = std::span(means).subspan(first, count);

  const std::size_t degree = count < 5 ? 2 : 3;
  const Polynomial fit = fit_polynomial(x, y, degree);
  const std::optional<double> summit = fit.summit();
  if (!summit) return {"undecided"};

  // The points share their random numbers, so their errors may all push one way.
  double statistical = 0;
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<double> raised(y.begin(), y.end());
    raised[i] += profile.error[first + i];
    statistical += distance_to_summit(fit_polynomial(x, raised, degree), *summit);
  }
  const double spacing = (x.back() - x.front()) / static_cast<double>(count - 1);
  const double grid =
      count < 9 ? spacing / 4 : distance_to_summit(fit_polynomial(x, y, 5), *summit);
  return {"ok", *summit, statistical, grid, fit(*summit)};
}

}  // namespace episweep
