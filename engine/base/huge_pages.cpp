#include "engine/base/huge_pages.hpp"

#include <sys/mman.h>

#include <memory>

namespace episweep {

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = std::size_t{2} << 20;
  if (std::align(page, page, memory, bytes)) madvise(memory, bytes / page * page, MADV_HUGEPAGE);
#endif
}

}  // namespace episweep
