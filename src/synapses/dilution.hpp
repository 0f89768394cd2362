// Draws who hears whom in a projection with a fixed in-degree.
#pragma once

#include "parallel/petsc_matrix.hpp"
#include "tightrope/network/network.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// The synapses of such a projection that end on this rank, as compressed rows: a row for each
/// source neuron, whose columns count from the first local target.
///
/// A target's sources are drawn from its own id, so they do not depend on the number of ranks. They
/// are drawn twice, to count the rows and to fill them, so that no synapse is ever held twice.
class DilutedPairs {
 public:
  /// `with_autapses` adds each neuron's synapse onto itself, if source and target are the same.
  DilutedPairs(const Network& network, const Projection& projection, Range local,
               bool with_autapses);

  /// Where each row starts, and after them the number of synapses.
  std::span<const PetscInt> starts() const { return starts_; }

  /// Writes the columns of all rows, rising in each.
  void fill(PetscInt* columns);

 private:
  /// Valid until the next call.
  std::span<const uint32_t> draw_sources(size_t target);

  Range local_;
  size_t degree_;
  bool recurrent_;  // no neuron draws itself
  size_t choices_;  // the sources that a target can draw
  RandomStream stream_;
  std::vector<uint32_t> words_;
  std::vector<uint32_t> sources_;
  std::vector<uint64_t> is_drawn_;  // a bit for each choice; all are clear between draws
  LargeVector<PetscInt> starts_;
};

}  // namespace tightrope
