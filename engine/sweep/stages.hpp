#pragma once

// Which replicas an unfinished result may report.
//
// Long replicas are the ones under way when a run is stopped, and they are the large outbreaks. So
// the finished ones are no fair sample, and nor are those before the first unfinished one, whose
// place depends on their values (Glynn and Heidelberger, "Analysis of parallel replicated
// simulations under a completion time constraint"). Replicas therefore count in whole stages that
// are fixed in advance, and a point reports what a complete run of fewer replicas would.

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/sweep/exact_sum.hpp"
#include "engine/sweep/replica_set.hpp"

namespace episweep {

/// The replicas in the first stage. Each later stage doubles their number.
inline constexpr std::uint32_t first_stage = 16;

inline ReplicaRange stage_of(std::uint32_t replica) {
  if (replica < first_stage) return {0, first_stage};
  const std::uint32_t first = std::bit_floor(replica);
  return {first, 2 * first};
}

/// The sums of some of a point's replicas, all of one stage. The point's total holds them too, and
/// this allows them to be taken out again.
struct Subtotal {
  std::uint32_t first = 0;  ///< the lowest of the replicas
  std::uint32_t count = 0;
  std::vector<ExactSum> sums{};
};

/// The finished replicas of a point that are below `end`.
struct FairSample {
  std::uint32_t end = 0;
  std::uint32_t size = 0;
};

/// Adds replicas to a point's subtotals, which ascend. None comes to lie across the `frontier`.
void add_subtotal(std::vector<Subtotal>& subtotals, std::uint32_t frontier, std::uint32_t first,
                  std::uint32_t count, std::span<const ExactSum> sums);

/// The largest sample up to the `frontier` whose sums can be told from those of the other replicas.
/// Of a job with these `replicas`, it ends with a stage only if that gives `first_stage` or more.
FairSample fair_sample(const ReplicaSet& done, std::span<const Subtotal> subtotals,
                       std::uint32_t frontier, std::uint32_t replicas);

}  // namespace episweep
