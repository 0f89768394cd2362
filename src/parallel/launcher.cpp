// Implements the functions of runtime.hpp that inspect the launcher (mpirun or srun) through its
// environment variables and report the libraries' versions.
#include <fmt/format.h>
#include <cstdlib>

#include "parallel/checks.hpp"
#include "parallel/runtime.hpp"

namespace tightrope {
namespace {

/// Returns the first of the named environment variables that is set, as a number, or `otherwise`.
long from_environment(std::initializer_list<const char*> names, long otherwise) {
  for (const char* name : names) {
    if (const char* text = std::getenv(name)) return std::strtol(text, nullptr, 10);
  }
  return otherwise;
}

std::string mpi_version() {
  std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  check_mpi(MPI_Get_library_version(text.data(), &length));
  return text.substr(0, text.find_first_of(std::string_view(",\n\0", 3)));
}

}  // namespace

std::string launcher_mismatch(size_t ranks) {
  if (from_environment({"TIGHTROPE_INDEPENDENT"}, 0) != 0) return "";
  const long launched =
      from_environment({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}, 1);
  bool alone = ranks == 1;
#ifdef OPEN_MPI
  // Without PMIx or PMI, Open MPI under srun would fail in each copy with a page of text.
  const bool has_server =
      from_environment({"PMIX_RANK", "PMI_RANK", "OMPI_COMM_WORLD_RANK"}, -1) >= 0;
  alone = alone || (ranks == 0 && !has_server);
#endif
  if (launched < 2 || !alone) return "";
  return fmt::format(
      "the launcher started {} copies, but each takes itself for rank 0 of 1, so it does not match "
      "{}; use that library's mpirun or srun --mpi=pmix, or set TIGHTROPE_INDEPENDENT=1 if the "
      "copies "
      "are meant to run apart",
      launched, mpi_version());
}

bool is_first_launched() {
  return from_environment({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID"}, 0) == 0;
}

std::string parallel_versions() {
  return fmt::format("{}\nPETSc {}.{}.{} with {}-bit indices\n", mpi_version(), PETSC_VERSION_MAJOR,
                     PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR, 8 * sizeof(PetscInt));
}

}  // namespace tightrope
