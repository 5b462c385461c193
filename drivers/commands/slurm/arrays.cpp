#include "drivers/commands/slurm/arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace episweep::slurm {
namespace {

std::string ranges_text(std::span<const std::uint32_t> numbers, std::uint32_t offset) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    ranges.push_back(std::to_string(offset + numbers[first]));
    if (last > first) ranges.back() += fmt::format("-{}", offset + numbers[last]);
  }
  return fmt::format("{}", fmt::join(ranges, ","));
}

}  // namespace

std::string Array::index_text() const {
  return ranges_text(indices, 0);
}

std::string Array::shard_text() const {
  return (indices.size() == 1 ? "shard " : "shards ") + ranges_text(indices, first_shard);
}

std::vector<Array> arrays_of(std::span<const std::uint32_t> shards, std::uint32_t limit) {
  std::vector<Array> arrays;
  for (const std::uint32_t shard : shards) {
    if (arrays.empty() || shard - arrays.back().first_shard >= limit) {
      arrays.push_back({.first_shard = shards.back() < limit ? 0 : shard});
    }
    arrays.back().indices.push_back(shard - arrays.back().first_shard);
  }
  return arrays;
}

}  // namespace episweep::slurm
