#include "engine/models/opinion/dynamics.hpp"

#include <algorithm>
#include <cmath>

#include "engine/random/stream.hpp"

// Most conditions in a step are coin tosses, which no processor predicts. The loops over agents
// therefore choose between values where the rules would branch.

namespace episweep::opinion {
namespace {

constexpr std::uint32_t direction_bits = 10;
constexpr std::uint32_t directions = 1U << direction_bits;

/// Steps of the given length in evenly spaced directions. The angle comes from halving a right
/// angle, since square roots are the same on every machine and sines are not.
std::vector<Position> strides_of(double length) {
  double cosine = 0;
  double sine = 1;
  for (std::uint32_t n = 4; n < directions; n *= 2) {
    cosine = std::sqrt((1 + cosine) / 2);
    sine /= 2 * cosine;
  }
  const auto wrapped = [](double fraction) {
    return static_cast<std::uint32_t>(std::llround(std::fmod(fraction, 1) * 0x1p32));
  };
  std::vector<Position> strides(directions);
  double x = length;
  double y = 0;
  for (std::uint32_t n = 0; n < directions / 2; ++n) {
    strides[n] = {wrapped(x), wrapped(y)};
    strides[n + directions / 2] = {wrapped(-x), wrapped(-y)};
    const double turned_x = x * cosine - y * sine;
    y = x * sine + y * cosine;
    x = turned_x;
  }
  return strides;
}

/// `condition ? a : b`, in a form that compilers do not turn into a branch.
constexpr std::uint32_t choose(bool condition, std::uint32_t a, std::uint32_t b) {
  return b ^ ((a ^ b) & (0 - static_cast<std::uint32_t>(condition)));
}

/// A trial with probability a / (a + b).
bool prevails(std::uint64_t a, std::uint64_t b, std::uint32_t draw) {
  return (draw >> 1) * (a + b) < a << 31;
}

}  // namespace

Dynamics::Dynamics(const Rules& rules)
    : rules_(rules),
      strides_(strides_of(rules.stride)),
      active_(rules.agents),
      active_positions_(rules.agents),
      words_(4 * whole_groups((std::size_t{rules.agents} + 1) / 2)) {}

void Dynamics::start(ReplicaKey key) {
  const Site count = rules_.agents;
  Stream stream(key, Purpose::placement);
  agents_.position.resize(count);
  agents_.attractiveness.resize(count);
  agents_.activity.resize(count);
  for (Site i = 0; i < count; ++i) {
    agents_.position[i] = {stream.bits(), stream.bits()};
    agents_.attractiveness[i] = stream.bits();
    agents_.activity[i] = stream.happens(Chance(0.5)) ? Activity::active : Activity::inactive;
  }
  // Agents are drawn alike, so the first ones are a random sample.
  agents_.opinion.assign(count, Opinion::minus);
  std::fill_n(agents_.opinion.begin(), rules_.plus_agents, Opinion::plus);
  agents_.health.assign(count, Health::susceptible);
  if (rules_.disease != Disease::none) agents_.health[stream.below(count)] = Health::infected;
  link();
}

void Dynamics::advance(ReplicaKey key, std::uint32_t step) {
  persuade(key, step);
  if (rules_.disease != Disease::none) infect(key, step);
  move(key, step);
  link();
}

std::span<const std::uint32_t> Dynamics::draw(ReplicaKey key, Purpose purpose, std::uint32_t step) {
  draw_blocks(key, {purpose, step}, words_.size() / 4, words_.data());
  return std::span(words_).first(2 * std::size_t{rules_.agents});
}

Dynamics::Meeting Dynamics::meet(std::uint32_t high, std::uint32_t low) const {
  const auto [agent, rest] = pick(high, low, rules_.agents);
  const std::uint32_t first = graph_.offsets()[agent];
  const std::uint32_t degree = graph_.offsets()[agent + 1] - first;
  const Site neighbour = graph_.targets()[first + scale_to(rest, degree)];
  return {agent, choose(degree > 0, neighbour, agent), rest * std::max(degree, 1U)};
}

void Dynamics::link() {
  std::size_t count = 0;
  for (Site i = 0; i < rules_.agents; ++i) {
    active_[count] = i;
    active_positions_[count] = agents_.position[i];
    count += static_cast<std::size_t>(agents_.activity[i] == Activity::active);
  }
  cells_.link(std::span(active_positions_).first(count), to_length(rules_.radius), links_);
  for (Edge& link : links_) link = {active_[link.a], active_[link.b]};
  graph_.assign(rules_.agents, links_);
}

void Dynamics::persuade(ReplicaKey key, std::uint32_t step) {
  const auto words = draw(key, Purpose::opinion, step);
  const auto& a = agents_.attractiveness;
  for (std::size_t n = 0; n < words.size(); n += 2) {
    const auto [i, j, luck] = meet(words[n], words[n + 1]);
    const Site winner = choose(prevails(a[i], a[j], luck) != rules_.reputable_yields, i, j);
    agents_.opinion[i] = agents_.opinion[j] = agents_.opinion[winner];
  }
}

void Dynamics::infect(ReplicaKey key, std::uint32_t step) {
  const auto words = draw(key, Purpose::update, step);
  const Health cured = rules_.disease == Disease::sir ? Health::recovered : Health::susceptible;
  std::vector<Health>& health = agents_.health;
  for (std::size_t n = 0; n < words.size(); n += 2) {
    const auto [i, j, luck] = meet(words[n], words[n + 1]);
    if (health[i] != Health::infected) continue;
    if (rules_.recovery[static_cast<std::size_t>(agents_.opinion[i])].happens(luck)) {
      health[i] = cured;
    } else if (health[j] == Health::susceptible) {
      health[j] = Health::infected;
    }
  }
}

void Dynamics::move(ReplicaKey key, std::uint32_t step) {
  pull_.assign(rules_.agents, 0);
  for (const auto [i, j] : links_) {
    pull_[i] = std::max(pull_[i], agents_.attractiveness[j]);
    pull_[j] = std::max(pull_[j], agents_.attractiveness[i]);
  }
  const auto words = draw(key, Purpose::motion, step);
  const auto offsets = graph_.offsets();
  for (Site i = 0; i < rules_.agents; ++i) {
    // An agent without links, active or not, is inactive next with probability q.
    const std::uint32_t luck = words[i];
    const bool is_linked = offsets[i + 1] > offsets[i];
    const auto was_active = static_cast<std::uint32_t>(agents_.activity[i]);
    const std::uint32_t is_active =
        choose(rules_.q.happens(luck), static_cast<std::uint32_t>(is_linked), 1);
    const std::uint32_t moves =
        was_active & is_active & static_cast<std::uint32_t>(luck >= pull_[i]);
    const Position stride = strides_[words[rules_.agents + i] >> (32 - direction_bits)];
    agents_.position[i].x += moves * stride.x;
    agents_.position[i].y += moves * stride.y;
    agents_.activity[i] = static_cast<Activity>(is_active);
  }
}

}  // namespace episweep::opinion
