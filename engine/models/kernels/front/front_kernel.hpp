#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/models/kernels/kernel.hpp"

namespace episweep {

/// A list with room for every site, and some to spare, so that an entry may be written first and
/// kept or not afterwards. The system provides its pages only when they are reached.
template <class T>
class SiteList {
 public:
  explicit SiteList(Site sites) : items_(new T[std::size_t{sites} + 1]) {}

  T* begin() const { return items_.get(); }
  T* end() const { return begin() + size_; }
  std::size_t size() const { return size_; }

  void end_at(const T* end) { size_ = static_cast<std::size_t>(end - begin()); }
  void clear() { size_ = 0; }
  void push_back(T item) { items_[size_++] = item; }

 private:
  std::unique_ptr<T[]> items_;  // NOLINT(modernize-avoid-c-arrays): a vector would touch it all
  std::size_t size_ = 0;
};

/// What the two front kernels share: the lattice, as far as the outbreak has explored it.
class FrontKernel : public Kernel {
 public:
  void count(Detail detail) final;
  void collect(std::span<Census> censuses) final;
  std::uint32_t agents(std::size_t point) final;
  const Graph& graph(std::size_t point) final;

 protected:
  /// A byte for each site, as a type that aliases nothing.
  enum class Cell : std::uint8_t {};

  /// The low five bits of a cell are the kernel's own, and are zero on a site not yet reached.
  static constexpr unsigned reached = 1U << 5;
  static constexpr unsigned empty = 1U << 6;
  static constexpr unsigned on_edge = 1U << 7;

  static unsigned bits(Cell cell) { return static_cast<unsigned>(cell); }

  explicit FrontKernel(const Epidemic& point);

  /// Forgets the last outbreak, and reaches the centre, which holds the seed.
  void clear(ReplicaKey key);

  Site neighbour(Site site, std::uint32_t direction) const {
    if ((bits(cells[site]) & on_edge) != 0) [[unlikely]] {
      return lattice.neighbour(site, direction);
    }
    return site + offsets[direction];
  }

  void include(Site site, Extent& extent) const;

  /// Writes every site as empty, susceptible or undrawn.
  void read_background(std::span<std::uint8_t> states) const;

  Epidemic rules;
  Cycle cycle;
  Lattice lattice;
  Chance vacancy;
  std::array<Site, Lattice::directions.size()> offsets{};
  std::vector<Cell> cells;
  SiteList<Site> reached_sites;
  Census present;  ///< the stages now, and the new cases of the last step

 private:
  ReplicaKey key_;
  RunningCensus running_;
  std::optional<std::uint32_t> unreached_agents_;
  Network network_;
};

}  // namespace episweep
