// The disease at one point of the plane kernel's batch.

#if defined(EPISWEEP_OUTBREAK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_OUTBREAK_INL
#undef EPISWEEP_OUTBREAK_INL
#else
#define EPISWEEP_OUTBREAK_INL
#endif

#include <span>
#include <utility>
#include <vector>

#include "engine/models/kernels/planes/occupancy-inl.hpp"
#include "engine/models/kernels/planes/planes.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// Words 0 and 1 choose a site's neighbour, and the others make its trial.
using HealthTrials = Trials<2>;

/// There is a plane for each stage but the first: an agent who is in none is susceptible. So all
/// the planes are blank outside the outbreak's box, and no work is done there.
///
/// A step is `begin_step`, `change_health` for each band, `follow` and `end_step`.
class Outbreak {
 public:
  Outbreak(const PlaneShape& shape, const Cycle& cycle) : shape_(shape), cycle_(cycle) {
    for (std::size_t s = 0; s < cycle.stages; ++s) leave_[s] = HealthTrials(Chance(cycle.leave[s]));
    for (std::size_t s = 1; s < cycle.stages; ++s) {
      settled_.emplace_back(shape);
      unmoved_.emplace_back(shape);
    }
  }

  void start(std::span<const Site> first_cases) {
    for (Plane& plane : settled_) plane.clear();
    for (Plane& plane : unmoved_) plane.clear();
    Plane& infectious = settled_[cycle_.infectious - 1];
    for (const Site site : first_cases) infectious.flip(site % shape_.side(), site / shape_.side());
    infectious.wrap();
    box_ = infectious.bounds(shape_.whole());
    present = {};
    present.stage[cycle_.infectious] = first_cases.size();
  }

  const Box& box() const { return box_; }
  const Plane& in_stage(std::size_t stage) const { return settled_[stage - 1]; }

  /// Whether anyone's health can still change.
  bool changing() const {
    for (std::size_t s = 1; s < cycle_.stages; ++s) {
      if (present.stage[s] > 0 && (s <= cycle_.infectious || leave_[s].possible())) return true;
    }
    return false;
  }

  /// In a step the disease goes one site by contact, and one more with its carrier.
  void begin_step() {
    box_ = {box_.columns.widened(2, shape_.side()), box_.rows.widened(2, shape_.side())};
  }

  template <std::size_t stages>
  void change_health(const Band& band, const Occupancy& occupancy, const TrialWords& random) {
    if (stages == 3 && !leave_[2].possible()) {
      make_trials<3, 2>(band, occupancy, random);  // SIR, which is worth a loop of its own
    } else {
      make_trials<stages, stages>(band, occupancy, random);
    }
  }

  /// Moves each agent's health along with the agent.
  template <std::size_t stages>
  HWY_NOINLINE void follow(const Band band, const Occupancy& occupancy) {
    std::array<const std::uint32_t*, stages - 1> before{};
    std::array<std::uint32_t*, stages - 1> after{};
    for (std::size_t s = 0; s + 1 < stages; ++s) {
      before[s] = unmoved_[s].data();
      after[s] = settled_[s].data() + band.own;
    }

    const std::size_t end = box_.columns.end;
    for (std::size_t x = std::size_t{box_.tiles().begin} * tile_columns; x < end;
         x += tile_columns) {
      const Occupancy::Moves moves = occupancy.moves(band, x);
      for (std::size_t s = 0; s + 1 < stages; ++s) {
        moves.carry(before[s], band, x).store(after[s] + x);
      }
    }
    for (Plane& plane : settled_) plane.wrap(band);
  }

  void end_step(std::uint32_t step) {
    for (std::size_t s = 0; s < cycle_.stages; ++s) {
      const std::uint32_t flow = sum(std::exchange(flow_[s], {}));
      if (s == 0) present.new_cases = flow;
      if (s != 0) present.stage[s] -= flow;
      if (cycle_.next(s) != 0) present.stage[cycle_.next(s)] += flow;
    }
    // What is left in `unmoved_` is within one site of the tight box, so the next step covers it.
    if (step % tightening_interval != 0) return;
    Box tight;
    for (const Plane& plane : settled_) tight = tight.joined(plane.bounds(box_));
    box_ = tight;
  }

  Census present;  ///< the stages now, and the new cases of the last step

 private:
  static constexpr std::uint32_t tightening_interval = 8;

  /// The rule b n / k, as one random neighbour who must be infectious and a trial of chance b.
  /// Only the first `changing` stages can be left.
  template <std::size_t stages, std::size_t changing>
  HWY_NOINLINE void make_trials(const Band band, const Occupancy& occupancy,
                                const TrialWords& random) {
    const std::uint32_t* const infectious = in_stage(cycle_.infectious).data();
    std::array<const std::uint32_t*, stages> before{};
    std::array<std::uint32_t*, stages> after{};
    for (std::size_t s = 1; s < stages; ++s) {
      before[s] = in_stage(s).data();
      after[s] = unmoved_[s - 1].data() + band.own;
    }

    const std::size_t end = box_.columns.end;
    for (std::size_t x = std::size_t{box_.tiles().begin} * tile_columns; x < end;
         x += tile_columns) {
      const TrialWords::Ready words = random.at(x);
      const Tile agents = occupancy.agents(band, x);
      std::array<Tile, stages> in;
      in[0] = agents & select_among(all_neighbours(infectious, band, x), words[0], words[1]);
      for (std::size_t s = 1; s < stages; ++s) {
        in[s] = agents & tile_at(before[s], band, x);
        in[0] = without(in[0], in[s]);
      }

      std::array<Tile, changing> on_trial;
      Tile anyone{};
      for (std::size_t s = 0; s < changing; ++s) {
        on_trial[s] = in[s] & Tile::all(leave_[s].possible() ? ~0U : 0);
        anyone = anyone | on_trial[s];
      }
      if (any(anyone)) {
        const Tile leaving = HealthTrials::successes(leave_.data(), on_trial, random, x);
        for (std::size_t s = 0; s < changing; ++s) {
          const Tile flow = on_trial[s] & leaving;
          flow_[s] = flow_[s] + bit_counts(flow);
          in[s] = in[s] ^ flow;
          in[(s + 1) % stages] = in[(s + 1) % stages] | flow;
        }
      }
      for (std::size_t s = 1; s < stages; ++s) in[s].store(after[s] + x);
    }
    for (Plane& plane : unmoved_) plane.wrap(band);
  }

  std::array<Tile, max_plane_stages>
      flow_{};  // who has left each stage in this step, column by column
  PlaneShape shape_;
  Cycle cycle_;
  std::array<HealthTrials, max_plane_stages> leave_;
  std::vector<Plane> settled_;  // between steps
  std::vector<Plane> unmoved_;  // between a step's changes of health and its moves
  Box box_;
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
