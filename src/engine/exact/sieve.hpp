#pragma once

#include "engine/exact/candidates.hpp"
#include "neurons/euler_update.hpp"

namespace tightrope {

/// Picks out this rank's neurons that could reach threshold within an window, as a message.
///
/// Where few of a block exceed its cutoff, their thresholds and kernels are not in the cache. So
/// they are tested later, when those have come, or with those of a twin that has the same.
class Sieve {
 public:
  /// It stops once it has over `most`.
  Sieve(const EulerUpdate& update, size_t most);

  /// Takes a block that the step has just moved.
  void take(const UpdatedBlock& block, const SearchWindow& window);

  /// Takes all neurons, whose rise is known.
  void take_all(VectorView rise, const SearchWindow& window);

  /// The candidates by rising id, or nothing if they are too many. Valid until `clear`.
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
  void sift(const SearchWindow& window);

  const EulerUpdate& update_;
  const Neurons& neurons_;
  std::vector<size_t> twins_;  // for each block, where the like neurons at its end begin
  LargeVector<double> block_rise_;
  std::vector<size_t> found_;
  std::vector<Held> held_;       // await the full test
  std::vector<size_t> sources_;  // of their thresholds and kernels
  Candidates copies_;
  std::vector<size_t> passed_;
  Vector message_;
  size_t most_numbers_;
};

}  // namespace tightrope
