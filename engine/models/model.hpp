#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/models/description.hpp"
#include "engine/models/point.hpp"
#include "engine/models/recorder.hpp"
#include "engine/random/philox.hpp"

namespace episweep {

/// Says that up to `most` points which differ only in `parameters` are cheaper to run together.
struct Sharing {
  std::vector<std::string> parameters;
  std::size_t most;

  /// For the first group only. If this is not empty, it may differ between such points, and they
  /// run together only if it is equal.
  std::vector<double> kind{};
};

/// Points that run together. They are the product of one set of values for each of the model's
/// `Sharing` groups; the first group runs fastest, and has `width` members.
struct Batch {
  std::vector<Point> points;
  std::size_t width = 1;
};

/// The instants of a series: t = 0, interval, ..., steps * interval.
struct Timeline {
  std::uint32_t steps = 0;
  double interval = 1;
};

/// The working state of one thread for one batch. It runs one replica after another.
class Simulation {
 public:
  virtual ~Simulation() = default;

  /// What a point records may depend only on its own parameters and on `key`: not on the other
  /// points, on earlier replicas (finished or interrupted) or on what the recorder wants.
  virtual void run(ReplicaKey key, Recorder& recorder) = 0;
};

/// A model knows nothing of ranks, threads or files. Its members may be called from many threads.
class Model {
 public:
  virtual ~Model() = default;

  virtual const Description& description() const = 0;

  virtual std::unique_ptr<Simulation> prepare(const Batch& batch) const = 0;

  /// Throws ParameterError for values that do not go together. The declared ranges, the network's
  /// parameters and the need of a series for a timeline have been checked already.
  virtual void check(const Point& /*point*/) const {}

  /// Nothing, for a run with no set length. By default, the parameter `steps`.
  virtual std::optional<Timeline> timeline(const Point& point) const {
    if (!point.find("steps")) return std::nullopt;
    return Timeline{point.count("steps")};
  }

  /// How points may be batched with this one. Unless that is none, the answer must be the same for
  /// every point that it lets into the batch. See also `Sharing::kind`.
  virtual std::vector<Sharing> sharing(const Point& /*point*/) const { return {}; }

  /// The same in a shard. There the batches decide which shard gets which replicas, and all shards
  /// of a job must agree, whichever version of the model runs them. So a model that comes to share
  /// more keeps its former answer here.
  virtual std::vector<Sharing> sharing_in_shards(const Point& point) const {
    return sharing(point);
  }

  /// About how much memory the simulation of this batch takes.
  virtual double bytes(const Batch& /*batch*/) const { return 0; }

  /// For a model whose description depends on the job: the model that serves these settings, or
  /// null for this one. It has the same parameters, though their ranges may differ. It is asked
  /// once the words are known, and again once the numbers are.
  virtual std::shared_ptr<const Model> variant(const Settings& /*settings*/) const {
    return nullptr;
  }

  /// How a job with this point could be made much cheaper, for `plan`. Empty if there is no way.
  virtual std::string advice(const Point& /*point*/, const Request& /*request*/) const {
    return "";
  }
};

}  // namespace episweep
