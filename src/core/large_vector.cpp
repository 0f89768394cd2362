// Implements aligned allocation and the request for huge pages.
#include "core/large_vector.hpp"

#include <sys/mman.h>

#include <memory>
#include <new>

namespace tightrope {

constexpr size_t kHugePage = size_t{2} << 20U;

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes < 2 * kHugePage || std::align(kHugePage, kHugePage, memory, bytes) == nullptr) return;
  madvise(memory, bytes, MADV_HUGEPAGE);  // the system may decline
#endif
}

void* allocate_aligned(size_t bytes) {
  constexpr size_t cache_line = 64;

  const bool large = bytes >= 2 * kHugePage;
  void* pointer = nullptr;
  if (posix_memalign(&pointer, large ? kHugePage : cache_line, bytes) != 0) throw std::bad_alloc();
  prefer_huge_pages(pointer, bytes);
  return pointer;
}

}  // namespace tightrope
