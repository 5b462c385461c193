#include "engine/models/kernels/front/front_kernel.hpp"

#include <utility>

#include "engine/models/kernels/front/front.hpp"
#include "engine/network/clusters.hpp"
#include "engine/random/stream.hpp"

namespace episweep {

FrontKernel::FrontKernel(const Epidemic& point)
    : rules(point),
      cycle(point.table.cycle().value()),
      lattice(*point.network.lattice),
      vacancy(point.population.dilution),
      cells(lattice.sites()),
      reached_sites(lattice.sites()),
      running_(cycle.stages),
      network_(point.network) {
  for (std::uint32_t d = 0; d < lattice.degree; ++d) offsets[d] = lattice.stride(d);
  for (Site first = 0; first < lattice.sites(); first += lattice.width) {
    cells[first] = cells[first + lattice.width - 1] = Cell{on_edge};
  }
  // The first and the last row of each plane, and then the first and the last plane.
  const auto mark_ends = [&](Site first, Site whole, Site end) {
    for (Site n = 0; n < end; ++n) cells[first + n] = cells[first + whole - 1 - n] = Cell{on_edge};
  };
  for (Site first = 0; first < lattice.sites() && lattice.degree > 2; first += lattice.plane()) {
    mark_ends(first, lattice.plane(), lattice.width);
  }
  if (lattice.is_cubic()) mark_ends(0, lattice.sites(), lattice.plane());
}

void FrontKernel::clear(ReplicaKey key) {
  for (const Site site : reached_sites) cells[site] = Cell(bits(cells[site]) & on_edge);
  reached_sites.clear();
  reached_sites.push_back(lattice.centre());
  cells[lattice.centre()] = Cell(bits(cells[lattice.centre()]) | reached);
  key_ = key;
  running_.clear();
  present.clear(cycle.stages);
  present.stage[cycle.infectious] = 1;
  unreached_agents_.reset();
}

void FrontKernel::count(Detail /*detail*/) {
  running_.count(present);
}

void FrontKernel::collect(std::span<Census> censuses) {
  running_.collect(censuses.front());
}

// The outbreak has learnt nothing about the sites that it never reached, so their agents are one
// binomial draw.
std::uint32_t FrontKernel::agents(std::size_t /*point*/) {
  const auto unreached = static_cast<std::uint32_t>(lattice.sites() - reached_sites.size());
  if (!vacancy.possible()) return lattice.sites();
  Stream stream(key_, Purpose::unreached);
  unreached_agents_ = binomial(stream, unreached, 1 - rules.population.dilution);
  std::uint32_t agents = *unreached_agents_;
  for (const Site site : reached_sites) agents += (bits(cells[site]) & empty) == 0 ? 1 : 0;
  return agents;
}

const Graph& FrontKernel::graph(std::size_t /*point*/) {
  return network_.draw(key_);
}

void FrontKernel::include(Site site, Extent& extent) const {
  extent.include(static_cast<double>(lattice.squared_distance(site)),
                 (bits(cells[site]) & on_edge) != 0);
}

void FrontKernel::read_background(std::span<std::uint8_t> states) const {
  // Selection sampling puts the unreached agents on a uniformly random subset of those sites.
  Stream stream(key_, Purpose::unreached, 1);
  auto sites_left = static_cast<std::uint32_t>(lattice.sites() - reached_sites.size());
  std::uint32_t agents_left = unreached_agents_.value_or(0);
  for (Site site = 0; site < lattice.sites(); ++site) {
    const unsigned cell = bits(cells[site]);
    if ((cell & reached) != 0 || !vacancy.possible()) {
      states[site] = (cell & empty) != 0 ? empty_site : code_of_stage(0);
    } else if (!unreached_agents_) {
      states[site] = undrawn_code;
    } else if (stream.below(sites_left--) < agents_left) {
      states[site] = code_of_stage(0);
      --agents_left;
    } else {
      states[site] = empty_site;
    }
  }
}

double front_kernel_bytes(const Epidemic& point) {
  // The cells, and the lists of an outbreak that covers the lattice.
  return (1 + 3.0 * sizeof(Site)) * point.network.sites;
}

}  // namespace episweep
