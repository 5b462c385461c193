#include "engine/sweep/ledger.hpp"

#include <algorithm>
#include <stdexcept>

namespace episweep {

void Ledger::add(std::size_t point, const ReplicaSet& replicas) {
  Entry& entry = entries_[point];
  if (!last_.before || *entry != *last_.before || replicas != last_.added) {
    if (entry->overlaps(replicas)) throw std::logic_error("a replica was delivered twice");
    ReplicaSet united = *entry;
    united.add(replicas);
    last_ = {entry, std::make_shared<const ReplicaSet>(std::move(united)), replicas};
  }
  entry = last_.after;
}

std::uint64_t Ledger::total() const {
  std::uint64_t count = 0;
  for (const Entry& entry : entries_) count += entry->size();
  return count;
}

std::uint32_t Ledger::reach() const {
  std::uint32_t end = 0;
  for (const Entry& entry : entries_) {
    if (!entry->empty()) end = std::max(end, entry->ranges().back().end);
  }
  return end;
}

Ledger Ledger::part(std::size_t first, std::size_t count) const {
  const auto entries = std::span(entries_).subspan(first, count);
  return Ledger(std::vector(entries.begin(), entries.end()));
}

}  // namespace episweep
