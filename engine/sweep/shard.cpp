#include "engine/sweep/shard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "engine/base/error.hpp"

namespace episweep {
namespace {

/// A run is this part of what a shard has been dealt before it, which bounds the imbalance.
constexpr std::uint64_t run_divisor = 32;

bool read_number(std::string_view text, std::uint32_t& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

}  // namespace

Shard parse_shard(std::string_view text) {
  Shard shard;
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos || !read_number(text.substr(0, slash), shard.index) ||
      !read_number(text.substr(slash + 1), shard.count) || shard.count == 0 ||
      shard.count > Shard::most) {
    throw InputError(fmt::format("--shard {}: write I/K, such as 0/4, for shard I of K (1 to {})",
                                 text, Shard::most));
  }
  if (shard.index >= shard.count) {
    throw InputError(fmt::format("--shard {}: shards count from 0, so the last is {}/{}", text,
                                 shard.count - 1, shard.count));
  }
  return shard;
}

std::string to_string(Shard shard) {
  return fmt::format("{}/{}", shard.index, shard.count);
}

std::string scope_text(Shard shard) {
  return shard.whole() ? "the whole job" : "shard " + to_string(shard);
}

/// Few batches are spaced out over the shards. Many slip by one on each lap, so that an axis as
/// long as the number of shards does not give one shard all its dearest points.
std::uint32_t first_served(std::uint64_t shards, std::uint64_t turn, std::uint64_t turns) {
  return static_cast<std::uint32_t>(turns < shards ? turn * shards / turns
                                                   : (turn + turn / shards) % shards);
}

ReplicaSet share_of(Shard shard, std::size_t turn, std::size_t turns, ReplicaRange range) {
  if (shard.whole()) return ReplicaSet(range);
  const std::uint64_t shards = shard.count;
  const std::uint64_t place = (shard.index + shards - first_served(shards, turn, turns)) % shards;
  const auto clip = [&](std::uint64_t replica) {
    return static_cast<std::uint32_t>(std::clamp<std::uint64_t>(replica, range.first, range.end));
  };

  ReplicaSet share;
  for (std::uint64_t dealt = 0; dealt * shards < range.end;) {
    const std::uint64_t run = 1 + dealt / run_divisor;
    const std::uint64_t first = dealt * shards + place * run;
    share.add({clip(first), clip(first + run)});
    dealt += run;
  }
  return share;
}

}  // namespace episweep
