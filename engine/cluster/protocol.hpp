#pragma once

// What the ranks of a run tell each other.

#include <vector>

#include "engine/cluster/message.hpp"
#include "engine/store/inventory.hpp"
#include "engine/sweep/tally.hpp"
#include "engine/sweep/work.hpp"

namespace episweep {

/// From any rank to the master.
struct Report {
  int threads = 0;
  int idle = 0;
  bool wants_work = false;  ///< the master answers with a bundle
  bool wants_stop = false;  ///< the rank has had a signal or an error
  std::vector<Cost> costs{};
};

/// From the master to all ranks, which then write the file.
enum class Order { checkpoint, finish };

void put(Message& message, const Report& report);
void put(Message& message, const Tally& tally);
void put(Message& message, const Inventory& inventory);

Report take_report(Message& message);
Tally take_tally(Message& message);
Inventory take_inventory(Message& message);

}  // namespace episweep
