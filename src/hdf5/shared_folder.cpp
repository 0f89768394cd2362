// Rank 0 makes an empty file for a moment, and the other ranks look for it.
#include "hdf5/shared_folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <fstream>

#include "core/errors.hpp"
#include "hdf5/disk.hpp"
#include "hdf5/file_names.hpp"

namespace tightrope {

void check_folder_is_shared(const std::filesystem::path& output, const Communicator& communicator) {
  if (communicator.size() == 1) return;
  // The name is new each time, so neither an earlier job nor a node's cache can answer for it.
  const std::string probe = communicator.on_root([&] {
    const auto now = std::chrono::system_clock::now().time_since_epoch().count();
    const std::filesystem::path path = with_suffix(output, fmt::format(".probe-{}", now));
    if (!std::ofstream(path)) throw RunError(disk::describe_failed_write(output, errno));
    return path.string();
  });
  const double own_error = std::fstream(probe) ? 0 : errno;
  std::vector<double> errors(communicator.size());
  errors[communicator.rank()] = own_error;
  communicator.all_gather(errors);
  if (communicator.is_root()) unlink(probe.c_str());

  const auto failed = std::ranges::find_if(errors, [](double error) { return error != 0; });
  if (failed == errors.end()) return;
  throw InputError(fmt::format(
      "--output {}: rank {} cannot open a file that rank 0 made there: {}; choose a "
      "folder that all nodes share",
      output.string(), failed - errors.begin(), std::strerror(static_cast<int>(*failed))));
}

}  // namespace tightrope
