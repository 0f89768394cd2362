// Makes a failure of MPI-IO throw std::system_error from beneath HDF5, which aborts the job without
// entering HDF5 again. Otherwise, when a write fails on some ranks only, HDF5 would go on into
// collectives that do not match, and the job would hang.

#include <cerrno>
#include <system_error>

#include "parallel/checks.hpp"
#include "parallel/file_errors.hpp"

namespace tightrope {
namespace {

// MPI's error codes do not tell the cause, but errno still does.
bool errno_tells_of_lost_data() {
  return errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO || errno == ESTALE;
}

[[noreturn]] void throw_file_error() {
  const bool is_known =
      errno_tells_of_lost_data() || errno == ENOENT || errno == EACCES || errno == EROFS;
  throw std::system_error(is_known ? errno : EIO, std::generic_category());
}

void handle_file_error(MPI_File* /*file*/, int* /*code*/, ...) { throw_file_error(); }

// Open MPI reports success for a write that failed, and at best gives a short count.
template <class Write>
int write_all_or_throw(int count, MPI_Datatype type, MPI_Status* status, const Write& write) {
  MPI_Status own{};
  if (status == MPI_STATUS_IGNORE) status = &own;
  errno = 0;
  const int code = write(status);
  MPI_Count size = 0;
  int written = 0;
  check_mpi(MPI_Type_size_x(type, &size));
  if (code == MPI_SUCCESS) check_mpi(MPI_Get_count(status, type, &written));
  if (errno_tells_of_lost_data() || (size > 0 && written != count)) throw_file_error();
  return code;
}

}  // namespace

void throw_on_file_errors() {
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  check_mpi(MPI_File_create_errhandler(handle_file_error, &handler));
  check_mpi(MPI_File_set_errhandler(MPI_FILE_NULL, handler));
  check_mpi(MPI_Errhandler_free(&handler));
}

}  // namespace tightrope

// HDF5 writes through these two MPI functions. They are intercepted through MPI's profiling
// interface, in which the PMPI_ names call the library's own versions.

int MPI_File_write_at(MPI_File file, MPI_Offset at, const void* data, int count, MPI_Datatype type,
                      MPI_Status* status) {
  return tightrope::write_all_or_throw(count, type, status, [&](MPI_Status* outcome) {
    return PMPI_File_write_at(file, at, data, count, type, outcome);
  });
}

int MPI_File_write_at_all(MPI_File file, MPI_Offset at, const void* data, int count,
                          MPI_Datatype type, MPI_Status* status) {
  return tightrope::write_all_or_throw(count, type, status, [&](MPI_Status* outcome) {
    return PMPI_File_write_at_all(file, at, data, count, type, outcome);
  });
}
