#include "engine/network/shared_graphs.hpp"

#include <algorithm>
#include <cstddef>

namespace episweep {
namespace {

/// Keeps the search short. Graphs so small that more would fit are quickly drawn again.
constexpr std::size_t max_idle_graphs = 1024;

}  // namespace

std::shared_ptr<const Graph> SharedGraphs::get(const NetworkSpec& spec) {
  const std::shared_ptr<Entry> entry = entry_for(spec);
  std::call_once(entry->built, [&] { entry->graph = Network::draw_once(entry->spec); });
  return {entry, &entry->graph};
}

std::shared_ptr<SharedGraphs::Entry> SharedGraphs::entry_for(const NetworkSpec& spec) {
  NetworkSpec wanted = spec;
  wanted.shared.reset();
  const std::scoped_lock lock(mutex_);
  const auto found = std::find_if(entries_.begin(), entries_.end(),
                                  [&](const auto& entry) { return entry->spec == wanted; });
  if (found == entries_.end()) {
    drop_idle();
    entries_.push_front(std::make_shared<Entry>());
    entries_.front()->spec = wanted;
  } else {
    entries_.splice(entries_.begin(), entries_, found);
  }
  return entries_.front();
}

void SharedGraphs::drop_idle() {
  double bytes = 0;
  std::size_t graphs = 0;
  entries_.remove_if([&](const std::shared_ptr<Entry>& entry) {
    if (entry.use_count() > 1) return false;
    bytes += graph_bytes(entry->spec);
    return ++graphs > max_idle_graphs || bytes > max_idle_bytes;
  });
}

}  // namespace episweep
