// A std::vector whose memory is aligned for vector instructions and, if large, uses huge pages.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <vector>

namespace tightrope {

/// Allocates memory aligned to a cache line, and asks for huge pages from 4 MiB upwards. Release
/// the memory with std::free. Throws std::bad_alloc.
void* allocate_aligned(size_t bytes);

/// Asks the operating system to use huge pages for memory that is already allocated, such as
/// PETSc's. Does nothing below 4 MiB.
void prefer_huge_pages(void* memory, size_t bytes);

/// A standard allocator that takes its memory from `allocate_aligned`.
template <class T>
struct AlignedAllocator {
  using value_type = T;

  AlignedAllocator() = default;
  template <class U>
  AlignedAllocator(const AlignedAllocator<U>& /*other*/) {}

  T* allocate(size_t count) { return static_cast<T*>(allocate_aligned(count * sizeof(T))); }
  void deallocate(T* pointer, size_t /*count*/) { std::free(pointer); }
  bool operator==(const AlignedAllocator&) const = default;
};

/// The container for large arrays that are read in every step, such as voltages and synapses.
template <class T>
using LargeVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace tightrope
