// Chooses the instruction sets that Highway compiles for. Include it before Highway's headers.
#pragma once

// The vector loops keep vectors in arrays, which is impossible when a vector's size is unknown at
// compile time (SVE, RVV). Arm processors therefore run NEON.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
