// A fused multiply-add that gives the same bits on every instruction set. Highway includes this
// file once for each instruction set, so the include guard toggles.
#if defined(TIGHTROPE_FUSED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIGHTROPE_FUSED_INL
#undef TIGHTROPE_FUSED_INL
#else
#define TIGHTROPE_FUSED_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
static_assert(!HWY_HAVE_SCALABLE, "include core/vector_targets.hpp first");

/// Returns a·b + c, rounded once. Highway's MulAdd rounds twice on processors without a fused
/// instruction, so on those processors this function calls the slower std::fma for each lane.
template <class V>
HWY_INLINE V fused(V a, V b, V c) {
#if (HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2) || (HWY_ARCH_ARM_A64 && HWY_TARGET < HWY_EMU128)
  return hn::MulAdd(a, b, c);
#else
  const hn::DFromV<V> d;
  std::array<std::array<hn::TFromV<V>, 16>, 3> lanes{};
  hn::StoreU(a, d, lanes[0].data());
  hn::StoreU(b, d, lanes[1].data());
  hn::StoreU(c, d, lanes[2].data());
  for (size_t i = 0; i < hn::Lanes(d); ++i)
    lanes[2][i] = std::fma(lanes[0][i], lanes[1][i], lanes[2][i]);
  return hn::LoadU(d, lanes[2].data());
#endif
}

}  // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
