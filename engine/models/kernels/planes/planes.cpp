#include "engine/models/kernels/planes/planes.hpp"

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "engine/network/clusters.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/models/kernels/planes/planes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "engine/models/kernels/planes/outbreak-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {
namespace {

class PlaneKernel final : public Kernel {
 public:
  explicit PlaneKernel(std::span<const Epidemic> points)
      : rules_(points.front()),
        shape_(rules_.network.lattice->width),
        occupancy_(shape_, rules_.population.mobility),
        health_words_(shape_, Purpose::update),
        running_(points.size(), RunningCensus(rules_.table.stages)),
        network_(rules_.network) {
    for (const Epidemic& point : points)
      outbreaks_.emplace_back(shape_, point.table.cycle().value());
  }

  void start(ReplicaKey key, bool follow_motion) override {
    key_ = key;
    follow_motion_ = follow_motion;
    population_.draw(rules_.population, rules_.network, key);
    occupancy_.place(population_.agents());
    followed_.clear();
    for (Outbreak& outbreak : outbreaks_) {
      outbreak.start(population_.first_cases());
      followed_.push_back(&outbreak);
    }
    for (RunningCensus& census : running_) census.clear();
  }

  bool advance(std::uint32_t step, Detail /*detail*/) override {
    for (Outbreak* outbreak : followed_) outbreak->present.new_cases = 0;
    if (!follow_motion_) {
      std::erase_if(followed_, [](const Outbreak* outbreak) { return !outbreak->changing(); });
    }
    if (followed_.empty()) return false;
    if (rules_.table.stages == 2) make_step<2>(step);
    if (rules_.table.stages == 3) make_step<3>(step);
    if (rules_.table.stages == 4) make_step<4>(step);
    return true;
  }

  void count(Detail /*detail*/) override {
    for (std::size_t p = 0; p < outbreaks_.size(); ++p) running_[p].count(outbreaks_[p].present);
  }

  void collect(std::span<Census> censuses) override {
    for (std::size_t p = 0; p < running_.size(); ++p) running_[p].collect(censuses[p]);
  }

  void locate(std::span<Extent> extents) const override {
    std::fill(extents.begin(), extents.end(), Extent{});
    for (const Outbreak* outbreak : followed_) {
      extents[static_cast<std::size_t>(outbreak - outbreaks_.data())] = extent_of(*outbreak);
    }
  }

  void retire(std::size_t point) override { std::erase(followed_, &outbreaks_[point]); }

  std::uint32_t agents(std::size_t /*point*/) override {
    return static_cast<std::uint32_t>(population_.agents().size());
  }

  void read_states(std::size_t point, std::span<std::uint8_t> states) override {
    for (Site site = 0; site < states.size(); ++site) {
      const std::uint32_t x = site % shape_.side();
      const std::uint32_t y = site / shape_.side();
      states[site] = occupancy_.vacant().test(x, y) ? empty_site : code_of_stage(0);
      for (std::size_t s = 1; s < rules_.table.stages; ++s) {
        if (outbreaks_[point].in_stage(s).test(x, y)) states[site] = code_of_stage(s);
      }
    }
  }

  const Graph& graph(std::size_t /*point*/) override { return network_.draw(key_); }

 private:
  template <std::size_t stages>
  void make_step(std::uint32_t step) {
    for (Outbreak* outbreak : followed_) outbreak->begin_step();
    for (std::uint32_t index = 0; index < shape_.bands(); ++index) {
      const Interval tiles = tiles_in_use(index);
      if (tiles.empty()) continue;
      const Band band = shape_.band(index);
      health_words_.draw(key_, step, band, tiles);
      for (Outbreak* outbreak : followed_) {
        if (!outbreak->box().bands().contains(index)) continue;
        outbreak->change_health<stages>(band, occupancy_, health_words_);
      }
    }

    occupancy_.move(key_, step);
    for (std::uint32_t index = 0; index < shape_.bands(); ++index) {
      const Band band = shape_.band(index);
      for (Outbreak* outbreak : followed_) {
        if (outbreak->box().bands().contains(index)) outbreak->follow<stages>(band, occupancy_);
      }
    }
    for (Outbreak* outbreak : followed_) outbreak->end_step(step);
  }

  Interval tiles_in_use(std::uint32_t band) const {
    Interval tiles;
    for (const Outbreak* outbreak : followed_) {
      if (outbreak->box().bands().contains(band)) tiles = tiles.joined(outbreak->box().tiles());
    }
    return tiles;
  }

  Extent extent_of(const Outbreak& outbreak) const {
    const Lattice& lattice = *rules_.network.lattice;
    const std::uint32_t* const words = outbreak.in_stage(rules_.table.start).data();
    const Box& box = outbreak.box();
    Extent extent;
    for (std::uint32_t band = box.bands().begin; band < box.bands().end; ++band) {
      for (std::uint32_t x = box.columns.begin; x < box.columns.end; ++x) {
        for (std::uint32_t rows = words[shape_.first_word(band) + x]; rows != 0; rows &= rows - 1) {
          extent.include(lattice, x, band * band_rows + std::countr_zero(rows));
        }
      }
    }
    return extent;
  }

  Epidemic rules_;
  PlaneShape shape_;
  Occupancy occupancy_;
  TrialWords health_words_;
  std::vector<Outbreak> outbreaks_;
  std::vector<Outbreak*> followed_;  // those in which something that is asked for may still change
  std::vector<RunningCensus> running_;

  ReplicaKey key_;
  bool follow_motion_ = false;
  Population population_;
  Network network_;
};

std::unique_ptr<Kernel> make_for_target(std::span<const Epidemic> points) {
  return std::make_unique<PlaneKernel>(points);
}

}  // namespace
}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep {

HWY_EXPORT(make_for_target);

std::unique_ptr<Kernel> make_plane_kernel(std::span<const Epidemic> points) {
  return HWY_DYNAMIC_DISPATCH(make_for_target)(points);
}

double plane_kernel_bytes(std::span<const Epidemic> points) {
  const Epidemic& rules = points.front();
  constexpr std::size_t occupancy_planes = 15;
  const std::size_t planes = occupancy_planes + 2 * (rules.table.stages - 1) * points.size();
  const std::size_t words = planes * PlaneShape(rules.network.lattice->width).words();
  return static_cast<double>(sizeof(std::uint32_t) * words + sizeof(Site) * rules.network.sites);
}

}  // namespace episweep
#endif
