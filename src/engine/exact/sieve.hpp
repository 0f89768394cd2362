// Selects this rank's candidates for the candidate search of the rule exact.
#pragma once

#include "engine/exact/candidates.hpp"
#include "neurons/euler_update.hpp"

namespace tightrope {

/// Finds this rank's neurons that could reach threshold within a SearchWindow, and packs them into
/// a message for the other ranks.
///
/// If few neurons of a block exceed its cutoff, their thresholds and kernels are not in the cache.
/// Those are prefetched, and the neurons are tested later in a batch. In a block of identical
/// neurons the test reads the threshold and kernel of one representative, the "twin", instead.
class Sieve {
 public:
  /// The sieve stops collecting once it has more than `most` candidates.
  Sieve(const EulerUpdate& update, size_t most);

  /// Collects the candidates of a block. Call it from SpikeDetector::screen, during the update.
  void take(const UpdatedBlock& block, const SearchWindow& window);

  /// Collects the candidates among all of the rank's neurons. `rise` holds, by slot, what the step
  /// added to the own part.
  void take_all(VectorView rise, const SearchWindow& window);

  /// Returns the candidates by rising id, in Candidates::Layout, or nothing if there are too many.
  /// The message is valid until `clear`.
  std::optional<VectorView> message(const SearchWindow& window);
  void clear();

 private:
  struct Held {
    size_t slot;
    double own;
    double rise;
  };

  bool is_full() const { return message_.size() > most_numbers_; }
  void hold_found(size_t first, const double* rise, const SearchWindow& window);
  /// Gives the held neurons the full test, and appends those that pass to the message.
  void sift(const SearchWindow& window);

  const EulerUpdate& update_;
  const Neurons& neurons_;
  /// For each block, the first slot of the run of identical neurons that reaches the block's end.
  std::vector<size_t> twins_;
  LargeVector<double> block_rise_;
  std::vector<size_t> found_;
  std::vector<Held> held_;       // the neurons that await the full test
  std::vector<size_t> sources_;  // for each held neuron, the slot to read threshold and kernel from
  Candidates copies_;
  std::vector<size_t> passed_;
  Vector message_;
  size_t most_numbers_;  // the limit on the message's length, in doubles
};

}  // namespace tightrope
