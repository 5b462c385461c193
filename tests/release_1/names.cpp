// Uses every name of release 1.0 that has changed since, each just after its own header. Then it
// includes all the other headers. It is compiled, and never run.

// clang-format off
#include "engine/sweep/crew.hpp"
int use(const episweep::Job& job, const episweep::Batches& batches) {
  return episweep::Crew(job, batches, 1).threads();
}

#include "engine/cluster/seating.hpp"
episweep::Seating use(const episweep::Ranks& ranks) { return episweep::take_seats(ranks, 2); }

#include "engine/cluster/courier.hpp"
bool use(const episweep::Ranks& ranks, episweep::Message message) {
  episweep::Courier courier(ranks);
  courier.send(0, episweep::Courier::Subject::report, std::move(message));
  const std::optional<episweep::Courier::Letter> letter = courier.receive();
  return letter->sender == 0 && letter->subject == episweep::Courier::Subject::report;
}

#include "engine/cluster/keeper.hpp"
std::filesystem::path use(const episweep::Keeper& keeper) { return keeper.file(); }

#include "engine/models/compartments/portraits.hpp"
episweep::Patchwork use(episweep::Portraits& portraits) { return portraits.patchwork(0); }

#include "engine/models/opinion/crowd.hpp"
void use(episweep::opinion::Crowd& crowd, episweep::ReplicaKey key) { crowd.start(key); }

#include "engine/models/quarantine/town.hpp"
void use(episweep::quarantine::Town& town, episweep::quarantine::Dice& dice) { town.step(dice); }

#include "analysis/threshold/scouting.hpp"
episweep::Scouting use(const episweep::Spreading& spreading, const episweep::Bracket& limits) {
  return episweep::scout(spreading, limits, true);
}

#include "analysis/threshold/subject.hpp"
episweep::Job use(const episweep::Job& job, const episweep::Round& round) {
  return episweep::Subject(job, "c", "infected", {}, "here").job(0, round);
}

#include <hwy/highway.h>

#include "engine/models/kernels/lanes/row-inl.hpp"
namespace kernels = episweep::HWY_NAMESPACE;
void use(kernels::Toll<kernels::Narrow<std::uint64_t>>& toll) { toll.so_far.clear(); }

#include "engine/models/kernels/planes/crowd-inl.hpp"
kernels::Crowd use(const episweep::PlaneShape& shape) { return {shape, episweep::Chance(0.5)}; }

#include "all_headers.hpp"
