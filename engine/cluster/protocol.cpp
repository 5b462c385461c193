#include "engine/cluster/protocol.hpp"

namespace episweep {
namespace {

ReplicaSet take_replicas(Message& message) {
  ReplicaSet set;
  for (const ReplicaRange range : message.take_list<ReplicaRange>()) set.add(range);
  return set;
}

void put(Message& message, const Frame& frame) {
  message.put(frame.point).put(frame.field).put(frame.step).put(frame.shape.size());
  for (const auto& [name, size] : frame.shape) message.put_text(name).put(size);
  message.put_list<double>(frame.values);
}

Frame take_frame(Message& message) {
  Frame frame{.point = message.take<std::size_t>(),
              .field = message.take<std::size_t>(),
              .step = message.take<std::uint32_t>()};
  frame.shape.resize(message.take<std::size_t>());
  for (Frame::Dimension& dimension : frame.shape) {
    dimension = {message.take_text(), message.take<std::size_t>()};
  }
  frame.values = message.take_list<double>();
  return frame;
}

}  // namespace

void put(Message& message, const Report& report) {
  message.put(report.threads).put(report.idle).put(report.wants_work).put(report.wants_stop);
  message.put_list<Cost>(report.costs);
}

Report take_report(Message& message) {
  return {.threads = message.take<int>(),
          .idle = message.take<int>(),
          .wants_work = message.take<bool>(),
          .wants_stop = message.take<bool>(),
          .costs = message.take_list<Cost>()};
}

void put(Message& message, const Tally& tally) {
  message.put_list<std::uint32_t>(tally.points).put_list(tally.replicas.ranges());
  message.put_list<ExactSum>(tally.sums);
  message.put_list<std::uint32_t>(tally.sampled).put_list<double>(tally.samples);
  message.put(tally.interrupted_seconds);
  message.put(tally.frames.size());
  for (const Frame& frame : tally.frames) put(message, frame);
}

Tally take_tally(Message& message) {
  Tally tally{.points = message.take_list<std::uint32_t>(),
              .replicas = take_replicas(message),
              .sums = message.take_list<ExactSum>(),
              .sampled = message.take_list<std::uint32_t>(),
              .samples = message.take_list<double>(),
              .interrupted_seconds = message.take<double>()};
  tally.frames.resize(message.take<std::size_t>());
  for (Frame& frame : tally.frames) frame = take_frame(message);
  return tally;
}

void put(Message& message, const Inventory& inventory) {
  message.put(inventory.done).put(inventory.most_subtotals).put(inventory.most_spare);
  message.put(inventory.sets.size());
  for (const ReplicaSet& set : inventory.sets) message.put_list(set.ranges());
  message.put(inventory.fields.size());
  for (const auto& [field, names] : inventory.fields) {
    message.put(field).put(names.size());
    for (const std::string& name : names) message.put_text(name).put(inventory.lengths.at(name));
  }
}

Inventory take_inventory(Message& message) {
  Inventory inventory;
  inventory.done = message.take<std::uint64_t>();
  inventory.most_subtotals = message.take<std::uint64_t>();
  inventory.most_spare = message.take<std::uint64_t>();
  for (auto sets = message.take<std::size_t>(); sets > 0; --sets) {
    inventory.sets.insert(take_replicas(message));
  }
  for (auto fields = message.take<std::size_t>(); fields > 0; --fields) {
    std::vector<std::string>& names = inventory.fields[message.take<std::size_t>()];
    names.resize(message.take<std::size_t>());
    for (std::string& name : names) {
      name = message.take_text();
      inventory.lengths[name] = message.take<std::size_t>();
    }
  }
  return inventory;
}

}  // namespace episweep
