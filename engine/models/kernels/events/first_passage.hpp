#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/models/kernels/events/transmissions.hpp"

namespace episweep {

/// The rates of SEIR. Without a latent stage, a case is infectious at once.
struct CourseRates {
  double b = 0;
  double c = 0;
  bool latent = false;
  double incubation = 0;

  /// A link transmits if its resistance is less than this.
  double level() const { return b > 0 ? b / c : 0; }
};

/// One agent's illness. A time that never comes is infinite.
struct Course {
  Site site;
  double infection, onset, recovery;
};

/// When each site of one replica falls ill, at one point: the shortest paths from the first cases.
///
/// A heap would give the sites one by one, in the order of time. Here the earliest of those that
/// wait are released together, so that their draws fill vectors, and a site that one of them then
/// reaches sooner is simply treated again. The times that remain are the same. This is the near-far
/// method of Davidson, Baxter, Garland and Owens, "Work-efficient parallel GPU methods for
/// single-source shortest paths".
class FirstPassage {
 public:
  explicit FirstPassage(Site sites);

  /// Says which sites hold a susceptible, or a first case. At first all do.
  void set_open(std::span<const std::uint8_t> states);

  /// Finds all who fall ill up to the time `end`. `poll` is called often, and may throw.
  void run(const LinkRates& links, ReplicaKey key, std::span<const Site> first_cases,
           const CourseRates& rates, double end, const std::function<void()>& poll);

  std::size_t cases() const { return cases_.size(); }

  /// Those of the cases from number `first` on, as many as are drawn at once.
  std::span<const Course> courses(std::size_t first);

 private:
  struct Arrival {
    double time;
    Site site;
  };

  void forget();
  bool release();
  void spread_from(std::span<const Site> cases, const LinkRates& links);
  void find_courses(std::span<const Site> cases);

  ReplicaKey key_;
  CourseRates rates_;
  double end_ = 0;

  std::vector<double> time_of_;  // the earliest that is known for each site; negative if closed
  std::vector<Site> cases_;      // the sites that have one
  double horizon_ = 0;
  std::vector<Arrival> near_, far_;  // up to the horizon, and beyond it

  // Working space.
  std::vector<Site> spreading_;
  std::vector<Course> courses_;
  std::vector<std::uint32_t> open_links_;
  Transmissions transmissions_;
};

}  // namespace episweep
