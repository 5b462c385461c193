#pragma once

#include <list>
#include <memory>
#include <mutex>

#include "engine/network/network.hpp"

namespace episweep {

/// The graphs that a job's `network_seed` draws. The first thread to ask for one builds it, and the
/// others wait for it. A graph stays while it is in use, and the idle ones while they are few.
class SharedGraphs {
 public:
  /// Idle graphs beyond this size are dropped, the longest unused first.
  static constexpr double max_idle_bytes = 256e6;

  /// For a `spec` with a seed.
  std::shared_ptr<const Graph> get(const NetworkSpec& spec);

 private:
  struct Entry {
    NetworkSpec spec;  // without its pointer to this object, which would keep both alive
    std::once_flag built{};
    Graph graph{};
  };

  std::shared_ptr<Entry> entry_for(const NetworkSpec& spec);
  void drop_idle();

  std::mutex mutex_;
  std::list<std::shared_ptr<Entry>> entries_;  // the last used comes first
};

}  // namespace episweep
