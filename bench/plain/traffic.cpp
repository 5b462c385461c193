#include "bench/plain/traffic.hpp"

namespace plain {

void touch_lanes(std::span<const std::uint32_t> sites, const Word* agents, Word* zombies) {
  for (std::size_t i = 0; i + 1 < sites.size(); i += 2) {
    const Word own = zombies[sites[i]];
    const Word agent = agents[sites[i]];
    Word next = zombies[sites[i + 1]];
    for (std::size_t w = 0; w < next.bits.size(); ++w) next.bits[w] ^= own.bits[w] & agent.bits[w];
    zombies[sites[i]] = next;
  }
}

void touch_planes(std::span<std::uint32_t> words) {
  for (std::uint32_t& word : words) ++word;
}

void touch_cells(std::span<const std::uint32_t> sites, std::uint8_t* cells) {
  for (const std::uint32_t site : sites) ++cells[site];
}

}  // namespace plain
