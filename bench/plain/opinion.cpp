#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "bench/plain/behaviour.hpp"
#include "bench/plain/splitmix.hpp"

namespace plain {
namespace {

constexpr double density = 0.1;
constexpr double radius = 2;
constexpr double stride = 2;
constexpr double q = 0.5;
constexpr double plus_fraction = 0.6;

struct Agent {
  double x, y, attractiveness;
  bool active, plus;
  std::vector<int> neighbours{};
};

struct Dynamics {
  Dynamics(int size, std::uint64_t seed)
      : random(seed), count(size), side(std::sqrt(size / density)) {
    for (int i = 0; i < count; ++i) {
      agents.push_back({side * random.uniform(), side * random.uniform(), random.uniform(),
                        random.uniform() < 0.5, i < plus_fraction * count});
    }
  }

  void link() {
    active.clear();
    for (int i = 0; i < count; ++i) {
      agents[i].neighbours.clear();
      if (agents[i].active) active.push_back(i);
    }
    const auto gap = [this](double d) { return std::min(std::abs(d), side - std::abs(d)); };
    for (auto i = active.begin(); i != active.end(); ++i) {
      for (auto j = i + 1; j != active.end(); ++j) {
        const double dx = gap(agents[*i].x - agents[*j].x);
        const double dy = gap(agents[*i].y - agents[*j].y);
        if (dx * dx + dy * dy > radius * radius) continue;
        agents[*i].neighbours.push_back(*j);
        agents[*j].neighbours.push_back(*i);
      }
    }
  }

  void persuade() {
    for (int attempt = 0; attempt < count; ++attempt) {
      Agent& i = agents[random.below(count)];
      if (i.neighbours.empty()) continue;
      Agent& j = agents[i.neighbours[random.below(static_cast<int>(i.neighbours.size()))]];
      if (random.uniform() < i.attractiveness / (i.attractiveness + j.attractiveness)) {
        j.plus = i.plus;
      } else {
        i.plus = j.plus;
      }
    }
  }

  void move() {
    for (Agent& agent : agents) {
      if (!agent.active) {
        agent.active = random.uniform() < 1 - q;
        continue;
      }
      if (agent.neighbours.empty() && random.uniform() < q) {
        agent.active = false;
        continue;
      }
      double pull = 0;
      for (const int other : agent.neighbours) pull = std::max(pull, agents[other].attractiveness);
      if (random.uniform() < pull) continue;
      const double angle = 2 * std::numbers::pi * random.uniform();
      agent.x = wrapped(agent.x + stride * std::cos(angle));
      agent.y = wrapped(agent.y + stride * std::sin(angle));
    }
  }

  double wrapped(double x) const { return x - side * std::floor(x / side); }

  double share(bool Agent::* trait) const {
    const auto holders = std::count_if(agents.begin(), agents.end(),
                                       [trait](const Agent& agent) { return agent.*trait; });
    return static_cast<double>(holders) / count;
  }

  SplitMix random;
  int count;
  double side;
  std::vector<Agent> agents;
  std::vector<int> active;
};

}  // namespace

double opinion(int agents, int steps, std::uint64_t seed) {
  Dynamics dynamics(agents, seed);
  for (int step = 0; step < steps; ++step) {
    if (const double plus = dynamics.share(&Agent::plus); plus == 0 || plus == 1) break;
    dynamics.link();
    dynamics.persuade();
    dynamics.move();
  }
  return dynamics.share(&Agent::active);
}

}  // namespace plain
