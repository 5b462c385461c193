#pragma once

// Times one job on several numbers of ranks and threads.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "engine/cluster/ranks.hpp"
#include "engine/job/job.hpp"

namespace episweep::scaling {

enum class Kind {
  strong,  ///< the same replicas, however many threads there are
  weak     ///< that many replicas for each thread
};

struct Measurement {
  Kind kind = Kind::strong;
  int ranks = 1;
  int threads = 1;              ///< of each rank
  bool oversubscribed = false;  ///< some node has fewer processors for them than that
  std::uint32_t replicas = 1;
  std::vector<double> seconds{};  ///< of each repeat, from the first replica to the finished file

  int workers() const { return ranks * threads; }
};

struct Study {
  /// By default 1, 2, 4, ... and all the ranks that there are.
  std::vector<int> ranks{};

  /// By default 1, 2, 4, ... and as many as each number of ranks has processors for.
  std::vector<int> threads{};

  /// The job is cut to the replicas that take one thread this long. By default it is enough to keep
  /// the most threads busy for half a second, and at least 3 s.
  std::optional<double> seconds{};

  int repeats = 3;

  /// Each run writes this file, which all ranks must see. It is removed afterwards.
  std::filesystem::path scratch{};
};

/// What to measure. The first of each kind is one rank with one thread. Collective.
std::vector<Measurement> plan(const Ranks& ranks, const Job& job, const Study& study);

/// Fills in the times. A smaller number of ranks is the first of `ranks`, while the others
/// sleep. Returns false if a signal stopped it early. Collective.
bool measure(const Ranks& ranks, Job job, const Study& study, std::vector<Measurement>& rows);

}  // namespace episweep::scaling
