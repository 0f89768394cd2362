#pragma once

#include <string>
namespace tightrope {

/// Starts MPI and PETSc, and ends them. A program has one, which outlives all that uses either.
class Runtime {
 public:
  Runtime();
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
};

/// Why the copies of this program that a launcher started cannot work together, or nothing.
/// `ranks` is what MPI counts, and 0 before it has started.
std::string launcher_mismatch(size_t ranks);

/// Whether the launcher, if there is one, takes this process for the first.
bool is_first_launched();

/// The versions of MPI and PETSc, a line each.
std::string parallel_versions();

}  // namespace tightrope
