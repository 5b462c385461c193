// Maki and Thompson's rumour, as a model for episweep. A spreader calls a random neighbour. One who
// has not heard the rumour may start to spread it; one who has may make the caller lose interest.

#include <memory>
#include <vector>

#include "drivers/commands/command_line.hpp"
#include "engine/models/networks.hpp"
#include "engine/random/stream.hpp"

namespace {

using namespace episweep;

// Places in the list of observables.
enum Measured : std::size_t { reached, calls, calls_per_hearer };

class RumourSimulation : public Simulation {
 public:
  explicit RumourSimulation(const Point& point)
      : network_(network_of(point)),
        belief_(point.number("belief")),
        boredom_(point.number("boredom")) {}

  void run(ReplicaKey key, Recorder& recorder) override {
    const Graph& graph = network_.draw(key);
    Stream random(key, Purpose::update);
    std::vector<bool> knows(graph.sites());
    std::vector<Site> spreaders{random.below(graph.sites())};
    knows[spreaders[0]] = true;
    double knowers = 1;
    double calls_made = 0;

    while (!spreaders.empty() && graph.degree(spreaders[0]) > 0) {
      recorder.check_interrupt();
      Site& caller = spreaders[random.below(static_cast<Site>(spreaders.size()))];
      const Site called = graph.neighbour(caller, random.below(graph.degree(caller)));
      ++calls_made;
      if (!knows[called] && random.happens(belief_)) {
        knows[called] = true;
        spreaders.push_back(called);
        ++knowers;
      } else if (knows[called] && random.happens(boredom_)) {
        caller = spreaders.back();
        spreaders.pop_back();
      }
    }
    recorder.set(0, reached, knowers / graph.sites());
    recorder.set(0, calls, calls_made / graph.sites());
    recorder.set_terms(0, calls_per_hearer, {calls_made / graph.sites(), knowers / graph.sites()});
  }

 private:
  Network network_;
  Chance belief_;
  Chance boredom_;
};

class Rumour : public Model {
 public:
  const Description& description() const override {
    static const Description rumour{
        .name = "rumour",
        .summary = "a rumour that spreads until it is old news",
        .on_network = true,
        // At 0, either would let the calls go on for ever.
        .parameters = {{.name = "belief", .meaning = "chance to convince", .min = 0.001, .max = 1},
                       {.name = "boredom", .meaning = "chance to give up", .min = 0.001, .max = 1}},
        .observables = {{.name = "reached", .meaning = "share who have heard the rumour"},
                        {.name = "calls", .meaning = "calls per site", .bound = 1e9},
                        {.name = "calls_per_hearer",
                         .meaning = "calls for each who has heard the rumour",
                         .derived = {.bounds = {1e9, 1},
                                     .value =
                                         [](std::span<const double> means) {
                                           return means[0] / means[1];
                                         }}}},
        .example = {.network = "complete",
                    .parameters = {{"belief", "{ from = 0.1, to = 1, step = 0.1 }"},
                                   {"boredom", "[0.5, 1]"},
                                   {"N", "10000"}}}};
    return rumour;
  }

  std::unique_ptr<Simulation> prepare(const Batch& batch) const override {
    return std::make_unique<RumourSimulation>(batch.points.front());
  }
};

}  // namespace

int main(int argc, char** argv) {
  Registry registry = built_in_models();
  registry.add(std::make_shared<Rumour>());
  return command_line(argc, argv, registry);
}
