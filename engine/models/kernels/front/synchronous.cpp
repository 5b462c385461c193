#include <algorithm>
#include <optional>
#include <vector>

#include "engine/models/kernels/front/front.hpp"
#include "engine/models/kernels/front/front_kernel.hpp"
#include "engine/random/stream.hpp"

namespace episweep {
namespace {

/// Keeps a list of the agents in each stage. That of stage 0 has only the susceptibles who may be
/// at risk, and every cell counts its infectious neighbours.
///
/// Each listed agent takes the next draw of the stream `update`, stage after stage. Each neighbour
/// of an agent who becomes infectious takes the next of the stream `dilution`, if there is any.
/// The loops write first and decide afterwards, since a branch on a random bit is slow.
template <std::uint32_t degree>
class SynchronousFront final : public FrontKernel {
 public:
  explicit SynchronousFront(const Epidemic& point) : FrontKernel(point) {
    const double b = cycle.leave[0];
    double escape = 1;
    for (std::uint32_t n = 1; n <= degree; ++n) {
      escape *= 1 - b;
      catching_[n] = Chance(rules.contact == Contact::fraction ? b * n / degree : 1 - escape);
    }
    for (std::size_t s = 0; s < cycle.stages; ++s) {
      leave_[s] = Chance(cycle.leave[s]);
      members_.emplace_back(lattice.sites());
      leaving_.emplace_back(lattice.sites());
    }
  }

  void start(ReplicaKey key, bool /*follow_motion*/) override {
    clear(key);
    trials_.emplace(key, Purpose::update);
    vacancies_.emplace(key, Purpose::dilution);
    for (SiteList<Site>& list : members_) list.clear();
    const Site seed = lattice.centre();
    cells[seed] = Cell(bits(cells[seed]) | taken);
    members_[cycle.infectious].push_back(seed);
    become_infectious(members_[cycle.infectious]);
  }

  bool advance(std::uint32_t /*step*/, Detail /*detail*/) override {
    bool changing = members_[0].size() > 0;
    choose_infected();
    for (std::size_t s = 1; s < cycle.stages; ++s) {
      leaving_[s].clear();
      if (!leave_[s].possible() || members_[s].size() == 0) continue;
      choose_leavers(s);
      changing = true;
    }

    for (std::size_t s = 0; s < cycle.stages; ++s) {
      SiteList<Site>& next = members_[cycle.next(s)];
      next.end_at(std::copy(leaving_[s].begin(), leaving_[s].end(), next.end()));
    }
    cease_infectious(leaving_[cycle.infectious]);
    become_infectious(leaving_[cycle.infectious - 1]);

    for (std::size_t s = 1; s < cycle.stages; ++s) present.stage[s] = members_[s].size();
    present.new_cases = leaving_[0].size();
    return changing;
  }

  void locate(std::span<Extent> extents) const override {
    Extent extent;
    for (const Site site : members_[cycle.infectious]) include(site, extent);
    extents.front() = extent;
  }

  void read_states(std::size_t /*point*/, std::span<std::uint8_t> states) override {
    read_background(states);
    for (std::size_t s = 1; s < cycle.stages; ++s) {
      for (const Site site : members_[s]) states[site] = code_of_stage(s);
    }
  }

 private:
  static constexpr unsigned neighbour_count = 15;  // the mask of the infectious neighbours' number
  static constexpr unsigned taken = 16;            // the site is on a list, or is empty

  /// Moves the susceptibles who catch the disease to `leaving_`, and drops those out of danger.
  void choose_infected() {
    Cell* const cell = cells.data();
    const Site* from = members_[0].begin();
    const Site* const end = members_[0].end();
    Site* kept = members_[0].begin();
    Site* caught = leaving_[0].begin();
    while (from != end) {
      for (const std::uint32_t draw : trials_->take(static_cast<std::size_t>(end - from))) {
        const Site site = *from++;
        const unsigned state = bits(cell[site]);
        const unsigned safe = (state & neighbour_count) == 0 ? 1 : 0;
        const unsigned infected = catching_[state & neighbour_count].happens(draw) ? 1 : 0;
        cell[site] = Cell(state - safe * taken);
        *kept = *caught = site;
        caught += infected;
        kept += 1 - infected - safe;
      }
    }
    members_[0].end_at(kept);
    leaving_[0].end_at(caught);
  }

  void choose_leavers(std::size_t stage) {
    const Chance chance = leave_[stage];
    const Site* from = members_[stage].begin();
    const Site* const end = members_[stage].end();
    Site* kept = members_[stage].begin();
    Site* left = leaving_[stage].begin();
    while (from != end) {
      for (const std::uint32_t draw : trials_->take(static_cast<std::size_t>(end - from))) {
        const std::size_t leaves = chance.happens(draw) ? 1 : 0;
        *kept = *left = *from++;
        left += leaves;
        kept += 1 - leaves;
      }
    }
    members_[stage].end_at(kept);
    leaving_[stage].end_at(left);
  }

  std::array<Site, degree> neighbours(Site site) const {
    std::array<Site, degree> around{};
    for (std::uint32_t d = 0; d < degree; ++d) around[d] = neighbour(site, d);
    return around;
  }

  void cease_infectious(const SiteList<Site>& sites) {
    Cell* const cell = cells.data();
    for (const Site site : sites) {
      for (const Site other : neighbours(site)) cell[other] = Cell(bits(cell[other]) - 1);
    }
  }

  void become_infectious(const SiteList<Site>& sites) {
    if (vacancy.possible()) {
      threaten_neighbours<true>(sites);
    } else {
      threaten_neighbours<false>(sites);
    }
  }

  template <bool diluted>
  void threaten_neighbours(const SiteList<Site>& sites) {
    Cell* const cell = cells.data();
    Site* at_risk = members_[0].end();
    Site* explored = reached_sites.end();
    for (const Site site : sites) {
      for (const Site other : neighbours(site)) {
        unsigned state = bits(cell[other]);
        const unsigned is_new = (state & reached) == 0 ? 1 : 0;
        if constexpr (diluted) {
          state |= (vacancies_->happens(vacancy) ? is_new : 0) * (empty | taken);
        }
        *at_risk = *explored = other;
        at_risk += (state & taken) == 0 ? 1 : 0;
        explored += is_new;
        cell[other] = Cell((state | reached | taken) + 1);
      }
    }
    members_[0].end_at(at_risk);
    reached_sites.end_at(explored);
  }

  std::array<Chance, neighbour_count + 1> catching_{};  // by the number of infectious neighbours
  std::array<Chance, max_stages> leave_{};
  std::vector<SiteList<Site>> members_;
  std::vector<SiteList<Site>> leaving_;
  std::optional<Stream> trials_;
  std::optional<Stream> vacancies_;
};

}  // namespace

std::unique_ptr<Kernel> make_synchronous_front(const Epidemic& point) {
  const std::uint32_t degree = point.network.lattice->degree;
  if (degree == 2) return std::make_unique<SynchronousFront<2>>(point);
  if (degree == 4) return std::make_unique<SynchronousFront<4>>(point);
  if (degree == 6) return std::make_unique<SynchronousFront<6>>(point);
  return std::make_unique<SynchronousFront<8>>(point);
}

}  // namespace episweep
