#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "hdf5/hdf5.hpp"
#include "hdf5/stream.hpp"

namespace tightrope {

constexpr uint64_t kFormatVersion = 1;

using Attributes = std::vector<std::pair<std::string, hdf5::Attribute>>;

/// A small dataset that a measure gives at the end of a run.
struct Table {
  std::string path;
  std::string units;
  std::vector<double> values;
  std::optional<size_t> columns;
};

struct Findings {
  Attributes summary;
  std::vector<Table> tables;
  std::vector<std::function<void(const hdf5::Group& root)>> writers;  // of anything else
  std::vector<std::string> warnings;                                  // one word each
  std::vector<std::string> headline;  // what the line at the end of a run shows

  /// Adds a value to the summary, and shows it in that line too. `unit` starts with a blank.
  void highlight(const std::string& name, double value, std::string_view unit = "");
};

/// The file of one run. It is written as PATH.partial and renamed when it is complete, so a run
/// that fails leaves an earlier result whole.
class ResultFile {
 public:
  /// `labels` become attributes of the root.
  ResultFile(std::filesystem::path path, Attributes labels, const Communicator& communicator);
  ResultFile(const ResultFile&) = delete;
  ResultFile& operator=(const ResultFile&) = delete;

  /// Nothing is written before this.
  void open() { root(); }

  template <class T>
  Stream<T>& stream(const std::string& path, const hdf5::Layout& layout,
                    std::optional<Range> mine = {}) {
    auto made = std::make_unique<Stream<T>>([this]() -> const hdf5::Group& { return root(); }, path,
                                            layout, mine, communicator_);
    return static_cast<Stream<T>&>(*streams_.emplace_back(std::move(made)));
  }

  /// Closes what the streams have got since the last call into a file of its own, which no later
  /// failure can harm. It ends after `steps` of the run.
  void seal(const std::filesystem::path& part, uint64_t steps);

  /// Makes the result from all that the streams hold, or else from these sealed parts.
  void complete(const Findings& findings, std::span<const std::filesystem::path> parts);

 private:
  const hdf5::Group& root();
  void close_as(const std::filesystem::path& path, const std::string& status, bool durable);

  std::filesystem::path path_;
  Attributes labels_;
  Communicator communicator_;
  std::optional<hdf5::File> file_;
  std::vector<std::unique_ptr<AnyStream>> streams_;
};

/// Collective. Creates `path` with the attributes that all of Tightrope's files have.
hdf5::File create_file(const std::filesystem::path& path, const Attributes& labels,
                       const Communicator& communicator);

/// Collective. Renames a closed file in one step. If `durable`, it survives a power cut from then
/// on.
void publish(const std::filesystem::path& from, const std::filesystem::path& to, bool durable,
             const Communicator& communicator);

inline std::filesystem::path with_suffix(std::filesystem::path path, const char* suffix) {
  return path += suffix;
}

/// Collective. Throws InputError unless a result can be written to `path`. Leaves no file.
void check_output(const std::filesystem::path& path, bool overwrite,
                  const Communicator& communicator);

/// What a result or a checkpoint says of itself.
struct StoredRun {
  std::string config;
  std::string checksums;  // of the user's files, as INI text
  std::string status;
  std::string used;    // the numbers that its formulas and its reference-size gave, as INI text
  uint64_t steps = 0;  // that were done
};

/// Collective. Nothing if there is no such file. If this version cannot read it, an InputError
/// that ends with `advice`.
std::optional<StoredRun> read_stored_run(const std::filesystem::path& path,
                                         const Communicator& communicator,
                                         std::string_view advice = "");

}  // namespace tightrope
