#include "engine/models/kernels/planes/plane.hpp"

#include <algorithm>
#include <bit>
#include <new>

namespace episweep {

Interval Interval::joined(Interval other) const {
  if (empty()) return other;
  if (other.empty()) return *this;
  return {std::min(begin, other.begin), std::max(end, other.end)};
}

Interval Interval::widened(std::uint32_t margin, std::uint32_t size) const {
  if (empty()) return {};
  if (begin < margin || end + margin > size) return {0, size};
  return {begin - margin, end + margin};
}

PlaneShape::PlaneShape(std::uint32_t side)
    : side_(side), stride_(std::size_t{tiles() + 1} * tile_columns) {}

Band PlaneShape::band(std::uint32_t band) const {
  const std::uint32_t last = bands() - 1;
  const std::uint32_t above = band == 0 ? last : band - 1;
  const auto last_row_of = [&](std::uint32_t index) {
    return static_cast<int>(index == last ? (side_ - 1) % band_rows : band_rows - 1);
  };
  return {.own = first_word(band),
          .above = first_word(above),
          .below = first_word(band == last ? 0 : band + 1),
          .last_row = last_row_of(band),
          .last_row_above = last_row_of(above),
          .first_draw = band * tiles() * tile_columns};
}

Plane::Plane(const PlaneShape& shape)
    : shape_(shape), words_(hwy::AllocateAligned<std::uint32_t>(shape.words())) {
  if (!words_) throw std::bad_alloc();
  clear();
}

void Plane::clear() {
  std::fill_n(data(), shape_.words(), 0);
}

void Plane::fill() {
  for (std::uint32_t index = 0; index < shape_.bands(); ++index) {
    const Band band = shape_.band(index);
    std::fill_n(data() + band.own, shape_.side(), ~0U >> (band_rows - 1 - band.last_row));
  }
}

void Plane::wrap() {
  for (std::uint32_t band = 0; band < shape_.bands(); ++band) wrap(shape_.band(band));
}

Box Plane::bounds(const Box& within) const {
  Box box;
  for (std::uint32_t band = within.bands().begin; band < within.bands().end; ++band) {
    const std::uint32_t* const words = data() + shape_.first_word(band);
    Interval columns = within.columns;
    std::uint32_t rows = 0;
    for (std::size_t x = columns.begin; x < columns.end; ++x) rows |= words[x];
    if (rows == 0) continue;
    while (words[columns.begin] == 0) ++columns.begin;
    while (words[columns.end - 1] == 0) --columns.end;
    const std::uint32_t top = band * band_rows;
    box = box.joined(
        {columns, {top + std::countr_zero(rows), top + band_rows - std::countl_zero(rows)}});
  }
  return box;
}

}  // namespace episweep
