#pragma once

#include <map>

#include "parallel/communicator.hpp"
#include "readers/user_file.hpp"
#include "tightrope/config/ini.hpp"

namespace tightrope {

/// Loads the files that settings name, once each. Rank 0 reads them, and all ranks get them.
class UserFiles {
 public:
  explicit UserFiles(const Communicator& communicator) : communicator_(communicator) {}

  /// Collective. A path counts from the folder of the INI file that gives it, or else from the
  /// working folder. Settings that come from a result take the numbers stored in it.
  void attach(Values& values);

 private:
  Communicator communicator_;
  std::map<std::string, std::shared_ptr<UserFile>> loaded_;
};

}  // namespace tightrope
