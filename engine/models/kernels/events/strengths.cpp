#include "engine/models/kernels/events/strengths.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace episweep {
namespace {

/// Sites that are weaker than the strongest by more than this many octaves share the last class.
constexpr int octaves = 40;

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
  std::array<double, octaves + 1> bounds{};
  std::array<bool, octaves + 1> used{};
  class_of_.resize(outward.sites());
  for (Site site = 0; site < outward.sites(); ++site) {
    const double own = strength(site);
    const int octave = own > 0 ? std::min(std::ilogb(strongest / own), octaves) : octaves;
    class_of_[site] = static_cast<std::uint8_t>(octave);
    bounds[octave] = std::max(bounds[octave], own);
    used[octave] = true;
  }

  std::array<std::uint8_t, octaves + 1> numbers{};
  bounds_.clear();
  for (int octave = 0; octave <= octaves; ++octave) {
    numbers[octave] = static_cast<std::uint8_t>(bounds_.size());
    if (used[octave]) bounds_.push_back(bounds[octave]);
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
