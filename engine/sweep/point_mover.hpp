#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/sweep/totals.hpp"

namespace episweep {

/// Carries what is known of a point from one job to another that has it too. Their rows of cells
/// differ if the second has longer series. The jobs must outlive this.
class PointMover {
 public:
  PointMover(const Job& from, const Job& to);

  /// Totals of the second job's point `place` alone. It has replicas enough for those of `point`.
  Totals moved(const Totals& totals, std::size_t point, std::size_t place) const;

 private:
  /// Cells that lie together in both rows.
  struct Stretch {
    std::size_t from, to, size;
  };

  template <class T>
  void copy_row(std::span<const T> from, std::span<T> to) const;

  const Job& to_;
  std::vector<Stretch> stretches_;
};

}  // namespace episweep
