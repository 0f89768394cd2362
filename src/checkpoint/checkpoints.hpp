// Saves and restores the checkpoints from which `--resume` continues a run.
#pragma once

#include "hdf5/result_file.hpp"
#include "parallel/archive.hpp"

namespace tightrope {

/// Manages the checkpoint files of one run. Saving, restoring, completing and discarding are
/// collective.
///
/// OUTPUT.checkpoint holds the simulation's state. The folder OUTPUT.parts holds the recordings up
/// to that state, in one closed file, called a part, for each stretch between checkpoints. A part
/// is written before the state that refers to it, and both are renamed into place only when
/// complete. So a job that is killed at any moment leaves a state with all its parts.
class Checkpoints {
 public:
  /// Passes the whole state of the simulation to an archive, to be saved or restored.
  using StateVisitor = std::function<void(Archive&)>;
  /// Tells whether a stored file was written with the settings of this run.
  using IsOurs = std::function<bool(const StoredRun&)>;

  /// The ending of every error message about an unusable checkpoint.
  static constexpr std::string_view kAdvice = "; to start afresh, give --force and no --resume";

  /// `output` is the path of the result. `labels` become attributes of the state file's root.
  Checkpoints(std::filesystem::path output, Attributes labels, const Communicator& communicator);

  static std::filesystem::path state_of(const std::filesystem::path& output) {
    return with_suffix(output, ".checkpoint");
  }
  static std::filesystem::path parts_of(const std::filesystem::path& output) {
    return with_suffix(output, ".parts");
  }

  /// Seals what `file` has recorded as the next part, and then saves the state after `steps` steps.
  void save(ResultFile& file, uint64_t steps, const StateVisitor& visit_state);

  /// Loads the state and checks that all its parts are there. Throws InputError if the state or a
  /// part is damaged, missing, or from another run.
  void restore(const StateVisitor& visit_state, const IsOurs& is_ours);

  /// Builds the result from the parts and from what `file` has recorded since, and removes the
  /// parts. With `retain_checkpoint` the state file is kept, so that the run can be extended later
  /// with the result in place of the parts. The caller must then have called `save` at the last
  /// step.
  void complete(ResultFile& file, uint64_t steps, const Findings& findings, bool retain_checkpoint);

  /// Removes any state and parts of an earlier run, before a fresh start.
  void discard();

 private:
  std::filesystem::path part(uint64_t number) const;
  void add_part(ResultFile& file, uint64_t steps);
  void find_parts(uint64_t steps, const IsOurs& is_ours);
  void adopt_result();
  void remove(bool state_too);

  std::filesystem::path output_;
  std::filesystem::path folder_;
  Attributes labels_;
  Communicator communicator_;
  uint64_t parts_ = 0;  // how many parts the recordings so far take up
};

}  // namespace tightrope
