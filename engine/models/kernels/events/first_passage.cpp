#include "engine/models/kernels/events/first_passage.hpp"

#include <algorithm>
#include <limits>

namespace episweep {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();
constexpr double closed = -1;

/// The next horizon is the earliest of this many arrivals, so about one in as many is released.
constexpr std::size_t horizon_samples = 6;

}  // namespace

FirstPassage::FirstPassage(Site sites)
    : time_of_(sites, never), courses_(Transmissions::most_cases) {}

void FirstPassage::set_open(std::span<const std::uint8_t> states) {
  cases_.clear();
  for (std::size_t site = 0; site < states.size(); ++site) {
    time_of_[site] = states[site] == code_of_stage(0) ? never : closed;
  }
}

void FirstPassage::forget() {
  for (const Site site : cases_) time_of_[site] = never;
  cases_.clear();
  near_.clear();
  far_.clear();
  horizon_ = 0;
}

void FirstPassage::run(const LinkRates& links, ReplicaKey key, std::span<const Site> first_cases,
                       const CourseRates& rates, double end, const std::function<void()>& poll) {
  forget();
  key_ = key;
  rates_ = rates;
  end_ = end;
  for (const Site site : first_cases) {
    time_of_[site] = 0;
    cases_.push_back(site);
    near_.push_back({0, site});
  }

  while (!near_.empty() || release()) {
    spreading_.resize(near_.size());
    std::size_t count = 0;
    for (const Arrival& arrival : near_) {
      spreading_[count] = arrival.site;
      count += static_cast<std::size_t>(arrival.time == time_of_[arrival.site]);  // not overtaken
    }
    near_.clear();
    for (std::size_t first = 0; first < count; first += Transmissions::most_cases) {
      poll();
      const std::size_t size = std::min(count - first, Transmissions::most_cases);
      spread_from(std::span(spreading_).subspan(first, size), links);
    }
  }
}

/// Moves the horizon on. Returns false if nothing is left beyond it.
bool FirstPassage::release() {
  if (far_.empty()) return false;
  horizon_ = never;
  for (std::size_t i = 0; i < horizon_samples; ++i) {
    horizon_ = std::min(horizon_, far_[i * far_.size() / horizon_samples].time);
  }

  near_.resize(far_.size());
  Arrival* near = near_.data();
  Arrival* far = far_.data();
  const double horizon = horizon_;
  for (const Arrival arrival : far_) {
    const auto is_near = static_cast<std::size_t>(arrival.time <= horizon);
    *near = *far = arrival;
    near += is_near;
    far += 1 - is_near;
  }
  near_.resize(near - near_.data());
  far_.resize(far - far_.data());
  return true;
}

void FirstPassage::spread_from(std::span<const Site> cases, const LinkRates& links) {
  double* const time_of = time_of_.data();
  transmissions_.draw(links, key_, cases, [=](Transmissions::Link link) {
    return time_of[link.to] > time_of[cases[link.from]];
  });
  find_courses(cases);

  const std::span<const Transmissions::Link> drawn = transmissions_.links();
  open_links_.resize(std::max(open_links_.size(), drawn.size()));
  const double level = rates_.level();
  std::size_t open = 0;
  for (std::uint32_t n = 0; n < drawn.size(); ++n) {
    open_links_[open] = n;
    open += static_cast<std::size_t>(transmissions_.resistance(n) < level);
  }

  for (const std::uint32_t n : std::span(open_links_).first(open)) {
    const auto [from, site] = drawn[n];
    // The minimum only keeps a rounding from putting a contact after the recovery.
    const double time = std::min(courses_[from].onset + transmissions_.delay(n) / rates_.b,
                                 courses_[from].recovery);
    if (time >= time_of[site] || time > end_) continue;
    if (time_of[site] == never) cases_.push_back(site);
    time_of[site] = time;
    (time <= horizon_ ? near_ : far_).push_back({time, site});
  }
}

/// From the last draw, which was for these cases. The first cases start infectious.
void FirstPassage::find_courses(std::span<const Site> cases) {
  if (rates_.latent) transmissions_.add_latent_periods();
  for (std::size_t place = 0; place < cases.size(); ++place) {
    const double infection = time_of_[cases[place]];
    double onset = infection;
    if (rates_.latent && infection > 0) {
      onset += transmissions_.latent_period(place) / rates_.incubation;
    }
    courses_[place] = {cases[place], infection, onset,
                       onset + transmissions_.infectious_period(place) / rates_.c};
  }
}

std::span<const Course> FirstPassage::courses(std::size_t first) {
  const std::size_t count = std::min(cases_.size() - first, Transmissions::most_cases);
  const std::span<const Site> cases = std::span(cases_).subspan(first, count);
  transmissions_.draw(key_, cases);
  find_courses(cases);
  return std::span(courses_).first(count);
}

}  // namespace episweep
