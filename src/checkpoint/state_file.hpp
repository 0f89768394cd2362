// The two implementations of Archive, which write and read the state in an HDF5 checkpoint file.
#pragma once

#include "hdf5/hdf5.hpp"
#include "parallel/archive.hpp"

namespace tightrope {

/// Saves each item as a dataset in `group`, with a checksum that does not depend on the number of
/// ranks.
class StateWriter final : public Archive {
 public:
  StateWriter(hdf5::Group group, const Communicator& communicator)
      : group_(std::move(group)), communicator_(communicator) {}

  bool restores() const override { return false; }
  void transfer_list(const std::string& name, Vector& values) override { transfer(name, values); }
  void transfer_share(const std::string& name, double* mine, Range part, size_t total) override;
  void transfer(const std::string& name, std::span<double> values) override;

 private:
  hdf5::Group group_;
  Communicator communicator_;
};

/// Restores the items that a StateWriter saved in the group /state, and verifies their checksums.
/// If an item is damaged, all ranks throw an InputError that ends with `advice`.
class StateReader final : public Archive {
 public:
  StateReader(const std::filesystem::path& path, std::string_view advice,
              const Communicator& communicator)
      : path_(path), advice_(advice), communicator_(communicator), file_(path) {}

  /// Collective. Reads an integer attribute of the file's root, such as "steps".
  uint64_t count(const std::string& name) const;

  bool restores() const override { return true; }
  bool lacks(const std::string& name) const override;
  void transfer_list(const std::string& name, Vector& values) override;
  void transfer_share(const std::string& name, double* mine, Range part, size_t total) override;
  void transfer(const std::string& name, std::span<double> values) override;

 private:
  size_t length_of(const std::string& name) const;
  void read(const std::string& name, double* values, Range part, size_t total) const;
  void verify(const std::string& name, const double* mine, Range part) const;

  /// Collective. Throws InputError on all ranks if `read` throws or returns false on any rank.
  void attempt(const std::string& name, const std::function<bool()>& read) const;

  std::filesystem::path path_;
  std::string advice_;
  Communicator communicator_;
  hdf5::Reader file_;
};

}  // namespace tightrope
