// Finds the data files that settings name, and broadcasts their contents to all ranks.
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

  /// Collective. Sets Value::file in each value that names a file, if its key in `keys` takes a
  /// file. A value names no file if it is the key's default, one of its `choices`, numbers or a
  /// formula. A relative path is looked up in the folder of the INI file that gives it, and then in
  /// the working folder. Settings read from a result file use the copy of the numbers stored in
  /// that result. Throws InputError.
  void attach(Values& values, const Keys& keys);

 private:
  Communicator communicator_;
  std::map<std::string, std::shared_ptr<UserFile>> loaded_;  // by key, text and origin
};

}  // namespace tightrope
