#pragma once

#include <cstddef>
#include <cstdlib>
#include <vector>

namespace tightrope {

/// Memory aligned to cache lines, and on huge pages if it is large. Release it with std::free.
void* allocate_aligned(size_t bytes);

/// A hint for memory from elsewhere.
void prefer_huge_pages(void* memory, size_t bytes);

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

/// For arrays that the step loop streams through.
template <class T>
using LargeVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace tightrope
