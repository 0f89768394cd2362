// Turns the return codes of MPI and PETSc into exceptions. A failure may arise on one rank only, so
// these are ordinary exceptions, which abort the job.
#pragma once

#include <mpi.h>
#include <petscsys.h>

#include <cstdio>
#include <stdexcept>
#include <string>
#include <utility>

namespace tightrope {

inline void check_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::string text(MPI_MAX_ERROR_STRING, '\0');
  int length = 0;
  if (MPI_Error_string(code, text.data(), &length) != MPI_SUCCESS) length = 0;
  throw std::runtime_error("MPI failed: " + text.substr(0, length));
}

inline void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  const char* text = nullptr;
  if (PetscErrorMessage(code, &text, nullptr) != 0 || text == nullptr) text = "unknown error";
  throw std::runtime_error(std::string("PETSc failed: ") + text);
}

/// Converts a size to PETSc's index type. Throws std::length_error if the size does not fit.
inline PetscInt to_index(size_t value) {
  if (!std::in_range<PetscInt>(value)) throw std::length_error("too large for PETSc's indices");
  return static_cast<PetscInt>(value);
}

/// The check for use in destructors, which cannot throw. It prints a message instead.
inline void check_release(PetscErrorCode code) {
  if (code != 0) std::fputs("tightrope: PETSc could not release a matrix\n", stderr);
}

}  // namespace tightrope
