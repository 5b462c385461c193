#pragma once

#include <cstddef>
#include <vector>

namespace episweep {

/// Asks the system to back this memory with huge pages when it is first used. That is only a hint.
void prefer_huge_pages(void* memory, std::size_t bytes);

/// Makes room for an array that may be large. With small pages, much of the time for such an array
/// goes into page faults and into translating addresses. What it holds may be lost.
template <class T, class Allocator>
void reserve_on_huge_pages(std::vector<T, Allocator>& array, std::size_t size) {
  if (size <= array.capacity()) return;
  array = std::vector<T, Allocator>();
  array.reserve(size + size / 64);  // the next may be a little larger, as random graphs are
  prefer_huge_pages(array.data(), array.capacity() * sizeof(T));
}

}  // namespace episweep
