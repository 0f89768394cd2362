#pragma once

#include "hdf5/result_file.hpp"
#include "parallel/archive.hpp"

namespace tightrope {

/// The files from which a run can go on.
///
/// OUTPUT.checkpoint holds the state, and OUTPUT.parts/ what was recorded up to it, a closed file
/// for each stretch between checkpoints. A part is in place before the state that counts it, and
/// each is renamed into place whole. So a kill at any moment leaves a state with all its parts. All
/// calls are collective.
class Checkpoints {
 public:
  using StateVisitor = std::function<void(Archive&)>;
  using IsOurs = std::function<bool(const StoredRun&)>;

  /// Ends a message about a checkpoint that is of no use.
  static constexpr std::string_view kAdvice = "; to start afresh, give --force and no --resume";

  Checkpoints(std::filesystem::path output, Attributes labels, const Communicator& communicator);

  static std::filesystem::path state_of(const std::filesystem::path& output) {
    return with_suffix(output, ".checkpoint");
  }
  static std::filesystem::path parts_of(const std::filesystem::path& output) {
    return with_suffix(output, ".parts");
  }

  void save(ResultFile& file, uint64_t steps, const StateVisitor& visit_state);

  /// Throws InputError if the state or a part is damaged, missing, or of another run.
  void restore(const StateVisitor& visit_state, const IsOurs& is_ours);

  /// Completes the result from the parts and what `file` has got since, and removes the parts.
  /// The state stays if it is that of the last step: the result then stands for its parts.
  void complete(ResultFile& file, uint64_t steps, const Findings& findings, bool retain_checkpoint);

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
  uint64_t parts_ = 0;
};

}  // namespace tightrope
