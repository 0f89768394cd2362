// Draws which neurons are connected in a diluted projection, which is one with a fixed in-degree.
#pragma once

#include "parallel/petsc_matrix.hpp"
#include "synapses/distinct_picks.hpp"
#include "tightrope/network/network.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// The synapses of a diluted projection that end on this rank, as compressed rows: a row for each
/// source neuron, whose columns count from the first local target. Short rows are held in
/// RowGroups.
///
/// A target's sources are drawn from its own id, so they do not depend on the number of ranks. They
/// are drawn twice, by the constructor to count the rows and by `fill` to write them, so that no
/// second copy of the synapses is needed.
class DilutedPairs {
 public:
  /// `local` holds the ids of this rank's targets. `with_autapses` adds each neuron's synapse onto
  /// itself, if the source and the target are the same population. That one comes on top of the
  /// in-degree.
  DilutedPairs(const Network& network, const Projection& projection, Range local,
               bool with_autapses);

  RowGroups groups() const { return groups_; }

  /// The offset at which each group of rows starts, followed by the total number of synapses.
  std::span<const PetscInt> starts() const { return starts_; }

  /// Writes the stored column indices, in rising order within each group. `columns` must have room
  /// for `starts().back()` entries.
  void fill(PetscInt* columns);

 private:
  /// Returns the ids of a target's sources, valid until the next call.
  std::span<const uint32_t> draw_sources(size_t target);

  Range local_;
  size_t degree_;
  bool recurrent_;  // source and target are one population, so a neuron must not draw itself
  size_t choices_;  // the number of sources that a target can choose from
  RandomStream stream_;
  std::vector<uint32_t> words_;
  std::vector<uint32_t> sources_;
  DistinctPicks picks_;
  RowGroups groups_;
  LargeVector<PetscInt> starts_;
};

/// How the rows of a diluted projection are grouped on a rank with this many targets.
RowGroups diluted_groups(const Network& network, const Projection& projection, size_t targets);

}  // namespace tightrope
