#pragma once

#include <filesystem>

#include "parallel/communicator.hpp"

namespace tightrope {

/// Keeps other jobs from writing the same output, through a lock on OUTPUT.lock that ends with this
/// process however it ends. Collective. Throws InputError if the lock cannot be had.
class OutputLock {
 public:
  OutputLock(const std::filesystem::path& output, const Communicator& communicator);
  ~OutputLock();
  OutputLock(const OutputLock&) = delete;
  OutputLock& operator=(const OutputLock&) = delete;

 private:
  void acquire(const std::filesystem::path& output);

  std::filesystem::path path_;
  int descriptor_ = -1;  // on rank 0
};

}  // namespace tightrope
