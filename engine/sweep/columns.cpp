#include "engine/sweep/columns.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

#include "engine/sweep/derived.hpp"

namespace episweep {
namespace {

/// For a value beyond its observable's bound. In fixed point, that is a whole number already.
void add_large(const Column& column, double value, ExactSum& sum) {
  const Observable& observable = *column.observable;
  if (!observable.elastic || std::abs(value) > observable.bound * 0x1p16) {
    throw std::range_error(fmt::format("the model gave {} = {}, beyond the bound of {} it declares",
                                       observable.name, value, observable.bound));
  }
  sum.add_large(static_cast<Int128>(value * column.scale));
}

}  // namespace

std::vector<Column::Part> Column::parts() const {
  if (is_derived()) return {};
  std::vector<Part> all{{observable->name, first, 1, false}};
  if (size > 1) all.push_back({observable->name + "_series", first + 1, size - 1, true});
  return all;
}

std::vector<Column> columns_of(const Job& job) {
  const Layout layout = job.layout();
  std::vector<Column> columns;
  for (const std::size_t place : job.record.observables) {
    const Observable& observable = job.model->description().observables[place];
    const int bits = fraction_bits(observable.bound);
    columns.push_back(
        {&observable, layout[place].first, layout[place].size, bits, std::ldexp(1.0, bits)});
  }
  return columns;
}

std::vector<std::int64_t> fraction_bits(std::span<const Column> columns) {
  std::vector<std::int64_t> bits;
  for (const Column& column : columns) {
    if (!column.is_derived()) bits.push_back(column.bits);
    for (const double bound : column.observable->derived.bounds) {
      bits.push_back(fraction_bits(bound));
    }
  }
  return bits;
}

void add_row(std::span<const Column> columns, std::span<const double> row,
             std::span<ExactSum> sums) {
  for (const Column& column : columns) {
    if (column.is_derived()) {
      add_terms(*column.observable, row.subspan(column.first), sums.subspan(column.first));
      continue;
    }
    const double bound = column.observable->bound;
    const double scale = column.scale;
    const std::size_t end = column.first + column.size;
    for (std::size_t cell = column.first; cell < end; ++cell) {
      const double value = row[cell];
      if (value == 0) {  // most of the series of an outbreak that died early
        ++sums[cell].count;
      } else if (std::abs(value) <= bound) {
        sums[cell].add(std::llrint(value * scale));
      } else if (!std::isnan(value)) {
        add_large(column, value, sums[cell]);
      }
    }
  }
}

}  // namespace episweep
