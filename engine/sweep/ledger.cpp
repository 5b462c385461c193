#include "engine/sweep/ledger.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

namespace episweep {

namespace {

/// Points whose sets are shared in both ledgers share the result too.
template <class Combine>
Ledger combined(const Ledger& first, const Ledger& second, const Combine& combine) {
  std::map<std::pair<const ReplicaSet*, const ReplicaSet*>, Ledger::Entry> known;
  std::vector<Ledger::Entry> entries(first.points());
  for (std::size_t point = 0; point < entries.size(); ++point) {
    Ledger::Entry& entry = known[{&first[point], &second[point]}];
    if (!entry) entry = std::make_shared<const ReplicaSet>(combine(first[point], second[point]));
    entries[point] = entry;
  }
  return Ledger(std::move(entries));
}

}  // namespace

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

Ledger Ledger::with(const Ledger& other) const {
  return combined(*this, other, [](ReplicaSet own, const ReplicaSet& more) {
    own.add(more);
    return own;
  });
}

Ledger Ledger::without(const Ledger& other) const {
  return combined(*this, other,
                  [](const ReplicaSet& own, const ReplicaSet& less) { return own.without(less); });
}

Ledger Ledger::part(std::size_t first, std::size_t count) const {
  const auto entries = std::span(entries_).subspan(first, count);
  return Ledger(std::vector(entries.begin(), entries.end()));
}

}  // namespace episweep
