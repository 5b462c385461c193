#include "engine/random/event_draws.hpp"

#include "engine/random/exponentials.hpp"

namespace episweep {

const EventDraws::Batch& EventDraws::next_batch() {
  draw_next_blocks(key_, next_, batch_size, batch_.words_.data());
  to_exponentials(batch_.words_.data(), batch_size, batch_.waits_.data());
  return batch_;
}

}  // namespace episweep
