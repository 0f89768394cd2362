// The entry point of the C++ tests, which starts MPI and PETSc around GoogleTest.
#include <gtest/gtest.h>

#include "parallel/runtime.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const tightrope::Runtime runtime;
  return RUN_ALL_TESTS();
}
