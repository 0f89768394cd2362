#pragma once

// Comes before Highway's headers. The kernels keep vectors in arrays, which vectors of no fixed
// size do not allow, so Arm processors run NEON.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
