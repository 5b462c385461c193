#pragma once

// A model whose means are known exactly, for testing what runs models.

#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "engine/job/job_file.hpp"
#include "engine/models/registry.hpp"
#include "engine/random/stream.hpp"

namespace episweep::test {

/// `heads` is the share of heads in `tosses` tosses. Up to `lanes` values of p make a batch.
class CoinModel : public Model {
 public:
  explicit CoinModel(std::size_t lanes) : lanes_(lanes) {}

  const Description& description() const override { return description_; }
  std::vector<Sharing> sharing(const Point& /*point*/) const override { return {{{"p"}, lanes_}}; }
  std::unique_ptr<Simulation> prepare(const Batch& batch) const override {
    return std::make_unique<Tosses>(batch.points);
  }

 private:
  class Tosses : public Simulation {
   public:
    explicit Tosses(std::vector<Point> points) : points_(std::move(points)) {}

    void run(ReplicaKey key, Recorder& recorder) override {
      for (std::size_t place = 0; place < points_.size(); ++place) {
        const Point& point = points_[place];
        if (key.replica == point.count("fails_at"))
          throw std::runtime_error("the coin rolled away");
        const Chance p(point.number("p"));
        const std::uint32_t tosses = point.count("tosses");
        Stream stream(key, Purpose::update);
        double heads = 0;
        for (std::uint32_t toss = 0; toss < tosses; ++toss) heads += stream.happens(p) ? 1 : 0;
        recorder.set(place, 0, point.number("weight") * heads / tosses);
      }
    }

   private:
    std::vector<Point> points_;
  };

  std::size_t lanes_;
  Description description_{
      .name = "coin",
      .summary = "tosses of a coin",
      .parameters = {probability("p", "probability of heads"),
                     integer("tosses", "tosses in a replica", 1, 1e6, 10),
                     {.name = "weight", .meaning = "what heads counts for", .fallback = 1},
                     integer("fails_at", "the replica that throws", 0, 2e9, 2e9)},
      .observables = {{.name = "heads", .meaning = "share of heads"}}};
};

inline Registry coin_registry(std::size_t lanes = 4) {
  Registry registry;
  registry.add(std::make_shared<CoinModel>(lanes));
  return registry;
}

/// `text` is a job file without its first line.
inline Job coin_job(const std::string& text, std::size_t lanes = 4) {
  return parse_job("model = 'coin'\n" + text, "coin.toml", {}, coin_registry(lanes));
}

}  // namespace episweep::test
