#pragma once

#include <cstdint>
#include <filesystem>

// What one rank asks of the file system. Failures are std::runtime_error.

namespace tightrope::disk {

[[noreturn]] void fail_to_write(const std::filesystem::path& path, int error);

/// Lengthens the file, with the room on the disk set aside. Does nothing where the
/// file system cannot set room aside.
void reserve_more(const std::filesystem::path& path, uint64_t bytes);

/// Removes an unfinished file, if there is one, and what MPI-IO has left beside it.
void remove_draft(const std::filesystem::path& path);

/// Waits until a file or folder is on the disk.
void sync(const std::filesystem::path& path);

}  // namespace tightrope::disk
