// The state of the lane kernel.

#if defined(EPISWEEP_ROW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_ROW_INL
#undef EPISWEEP_ROW_INL
#else
#define EPISWEEP_ROW_INL
#endif

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/models/kernels/lanes/counter-inl.hpp"
#include "engine/models/kernels/lanes/neighbour_order.hpp"
#include "engine/random/stream.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// The points that share a graph, one in each lane of a word.
template <class Word>
struct Row {
  explicit Row(const NetworkSpec& spec) : network(spec) {}

  /// The lanes in which a disease may still be about. No lane ever returns to it.
  Word live{};

  std::array<LaneCounter<Word>, max_stages> stage_counts{};
  LaneCounter<Word> exterminator_count{};
  LaneCounter<Word> case_count{};

  /// Word site * stages + s has the lanes in which the site is in stage s. A site that is in none
  /// is vacant or dead.
  std::vector<Word> stage;

  std::vector<Word> vacant;         ///< kept only where agents move
  std::vector<Word> exterminators;  ///< among the susceptible; kept only where there are any

  /// Whether the site may hold an exterminator who can meet a zombie. Others need no attention.
  std::vector<std::uint8_t> armed;

  std::vector<Word> was_infectious;  ///< at the start of a synchronous step
  std::optional<Stream> contacts;    ///< a draw for each edge that a per-edge step looks at

  Network network;
  const Graph* graph = nullptr;
  bool settled = false;  ///< nothing that is asked for can change any more
};

/// What the rules need to know of the step that is being made.
struct StepContext {
  ReplicaKey key;
  std::uint32_t step;
  const Epidemic* rules;
  LongOrder* long_order;
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
