// Turns failures of MPI-IO into exceptions, so that a failed write cannot hang the job.
#pragma once

namespace tightrope {

/// Installs an error handler, after which a failure of MPI-IO throws std::system_error on the rank
/// where it occurs. Runtime calls this once, after starting MPI.
void throw_on_file_errors();

}  // namespace tightrope
