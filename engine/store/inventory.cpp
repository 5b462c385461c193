#include "engine/store/inventory.hpp"

#include <algorithm>

namespace episweep {

void Inventory::add(const Inventory& other) {
  done += other.done;
  sets.insert(other.sets.begin(), other.sets.end());
  fields.insert(other.fields.begin(), other.fields.end());
  for (const auto& [name, length] : other.lengths) lengths[name] = std::max(lengths[name], length);
  most_subtotals = std::max(most_subtotals, other.most_subtotals);
  most_spare = std::max(most_spare, other.most_spare);
}

Inventory inventory_of(const Totals& totals) {
  Inventory inventory;
  const Slab slab = totals.slab();
  for (std::size_t point = slab.first; point < slab.first + slab.size; ++point) {
    inventory.done += totals.done(point).size();
    inventory.sets.insert(totals.done(point));
    inventory.most_subtotals += totals.subtotals(point).size();
    inventory.most_spare += totals.done(point).size() - totals.fair_sample(point).size;
    for (const Frame& frame : totals.frames(point)) {
      std::vector<std::string>& names = inventory.fields[frame.field];
      names.clear();
      for (const auto& [name, size] : frame.shape) {
        names.push_back(name);
        inventory.lengths[name] = std::max({inventory.lengths[name], size, std::size_t{1}});
      }
    }
  }
  return inventory;
}

}  // namespace episweep
