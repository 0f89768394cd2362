// Finds the files that settings name, and hands their contents to all ranks.
#pragma once

#include <map>

#include "parallel/communicator.hpp"
#include "readers/user_file.hpp"
#include "tightrope/config/settings.hpp"

namespace tightrope {

/// Loads each file once, however many runs of a sweep name it. Only rank 0 touches the disk.
class FileLoader {
 public:
  explicit FileLoader(const Communicator& communicator) : communicator_(communicator) {}

  /// Collective. Sets Value::file in each value that names a file, if its key in `keys` takes one.
  /// A path counts from the folder of the INI file that gives it, or else from the working folder.
  /// Settings that come from a result take the numbers stored in it. Throws InputError.
  void attach(Values& values, const Keys& keys);

 private:
  Communicator communicator_;
  std::map<std::string, std::shared_ptr<UserFile>> loaded_;
};

}  // namespace tightrope
