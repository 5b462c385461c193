#pragma once

// The transitions of a compartment model. What a job file calls a state is a stage here, since the
// kernels speak of the state of a site, which may also be empty.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace episweep {

inline constexpr std::size_t max_stages = 16;
inline constexpr std::size_t max_transitions = 64;

class StageSet {
 public:
  constexpr StageSet() = default;
  static constexpr StageSet of(std::size_t stage) { return StageSet(1U << stage); }

  /// The stages below `end`.
  static constexpr StageSet first(std::size_t end) { return StageSet((1U << end) - 1); }

  constexpr bool has(std::size_t stage) const { return (bits_ >> stage & 1) != 0; }
  constexpr bool empty() const { return bits_ == 0; }
  constexpr void add(std::size_t stage) { bits_ |= 1U << stage; }
  constexpr StageSet without(std::size_t stage) const { return StageSet(bits_ & ~(1U << stage)); }
  constexpr bool operator==(const StageSet&) const = default;

  /// Goes through the stages in ascending order.
  struct Iterator {
    std::uint32_t left;

    constexpr std::size_t operator*() const { return std::countr_zero(left); }
    constexpr void operator++() { left &= left - 1; }
    constexpr bool operator==(const Iterator&) const = default;
  };
  constexpr Iterator begin() const { return {bits_}; }
  static constexpr Iterator end() { return {0}; }

 private:
  constexpr explicit StageSet(std::uint32_t bits) : bits_(bits) {}

  std::uint32_t bits_ = 0;
};

struct Transition {
  std::size_t from = 0;
  std::size_t to = 1;

  /// The stage of the neighbour who causes it. Without one, the transition is spontaneous.
  std::optional<std::size_t> by{};

  double rate = 0;  ///< in discrete time, a probability at a visit
};

/// The plainest kind of table: agents pass through the stages in order, and from the last to the
/// first. A model whose last stage is final, such as SIR, gives that stage a rate of zero.
struct Cycle {
  std::size_t stages = 2;
  std::size_t infectious = 1;  ///< the stages from 1 to this one carry the disease

  /// The rate of passing from each stage to the next. Stage 0 also needs a contact.
  std::array<double, max_stages> leave{};

  std::size_t next(std::size_t stage) const { return stage + 1 == stages ? 0 : stage + 1; }
};

/// Agents start in stage 0, and the first cases in `start`.
struct Table {
  std::size_t stages = 2;
  std::size_t start = 1;
  std::vector<Transition> transitions{};

  // These three go by the transitions that are listed, whatever their rates.

  /// The stages that cause a transition in a neighbour.
  StageSet infectious() const;

  /// Those, and the stages that lead to one of them without a contact.
  StageSet carriers() const;

  std::optional<Cycle> cycle() const;

  /// The sum of the rates out of a stage that need this neighbour, or that need none.
  double total_rate(std::size_t from, std::optional<std::size_t> by = {}) const;

  /// The greatest of those sums, among the spontaneous transitions and among the contacts.
  double fastest_spontaneous() const;
  double fastest_contact() const;

  /// The stages to which an agent can come back.
  StageSet recurrent() const;
};

Table table_of(const Cycle& cycle);

}  // namespace episweep
