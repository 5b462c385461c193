#include "engine/models/kernels/events/strengths.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace episweep {
namespace {

/// A class spans half an octave of strength, but the last takes all that are weaker still.
constexpr int last_class = 80;

int class_at(double own, double strongest) {
  if (own == 0) return last_class;
  const double ratio = strongest / own;
  return std::min(std::ilogb(ratio * ratio), last_class);
}

}  // namespace

void Strengths::assign(const LinkRates& links) {
  links_ = &links;
  const Graph& outward = links.outward();
  outward_ = &outward;
  links_per_unit_ = links.are_alike() ? 1 / links.common_factor() : 0;
  ends_.clear();
  for (Site site = 0; site < outward.sites() && !links.are_alike(); ++site) {
    double end = 0;
    for (std::uint32_t n = 0; n < outward.degree(site); ++n) {
      ends_.push_back(end += links.factor(site, n));
    }
  }

  double strongest = 0;
  for (Site site = 0; site < outward.sites(); ++site)
    strongest = std::max(strongest, strength(site));
  std::array<double, last_class + 1> bounds{};
  std::array<bool, last_class + 1> used{};
  class_of_.resize(outward.sites());
  for (Site site = 0; site < outward.sites(); ++site) {
    const double own = strength(site);
    const int place = class_at(own, strongest);
    class_of_[site] = static_cast<std::uint8_t>(place);
    bounds[place] = std::max(bounds[place], own);
    used[place] = true;
  }

  std::array<std::uint8_t, last_class + 1> numbers{};
  bounds_.clear();
  for (int place = 0; place <= last_class; ++place) {
    numbers[place] = static_cast<std::uint8_t>(bounds_.size());
    if (used[place]) bounds_.push_back(bounds[place]);
  }
  for (std::uint8_t& number : class_of_) number = numbers[number];
}

double Strengths::strength(Site site) const {
  const Graph& outward = links_->outward();
  const std::uint32_t degree = outward.degree(site);
  if (degree == 0 || links_->are_alike()) return degree * links_->common_factor();
  return ends_[outward.offsets()[site + 1] - 1];
}

std::uint32_t Strengths::find_link(Site site, double place) const {
  const auto own = std::span(ends_).subspan(outward_->offsets()[site], outward_->degree(site));
  return static_cast<std::uint32_t>(std::upper_bound(own.begin(), own.end(), place) - own.begin());
}

}  // namespace episweep
