// Counts the rows, columns and entries of projections, wirings and rate networks.
#include "run/matrix_sizes.hpp"

#include "synapses/dilution.hpp"
#include "synapses/random_graph.hpp"
#include "synapses/synapses.hpp"

namespace tightrope {
namespace {

/// The share of a projection's pairs whose weight is not 0, judged by a sample of them.
double nonzero_share(const Network& network, const Projection& projection) {
  if (projection.table || projection.in_degree || projection.coupling.is_zero()) return 1;
  constexpr size_t samples = 32;
  const auto sampled_kernels = [&](const Population& population) {
    Matrix kernels(samples, network.dimensions());
    for (size_t k = 0; k < samples; ++k)
      population.kernel((2 * k + 1) * population.size / (2 * samples), kernels.row(k));
    return kernels;
  };
  const Matrix sources = sampled_kernels(network.populations[projection.source]);
  const Matrix targets = sampled_kernels(network.populations[projection.target]);
  double nonzero = 0;
  for (size_t k = 0; k < samples; ++k) {
    Vector effect(network.dimensions());
    add_product(effect, projection.coupling, sources.row(k));
    for (size_t i = 0; i < samples; ++i)
      nonzero += clip(dot(targets.row(i), effect), projection.keep) != 0 ? 1 : 0;
  }
  return nonzero / (samples * samples);
}

MatrixSize projection_size(const Network& network, const Projection& projection, size_t ranks) {
  const size_t targets = largest_share(network.populations[projection.target].size, ranks);
  // If all weights are equal, only the pattern is stored. Its memory peaks while it is drawn, when
  // buffers add an eighth of a byte for each synapse.
  const double beside_index = has_one_weight(network, projection) ? 0.125 : sizeof(double);
  const RowGroups groups =
      projection.in_degree ? diluted_groups(network, projection, targets) : RowGroups();
  return {MatrixSize::Kind::projection,
          static_cast<double>(groups.count(network.populations[projection.source].size)),
          static_cast<double>(targets), most_entries(network, projection, targets),
          (sizeof(PetscInt) + beside_index) * nonzero_share(network, projection)};
}

MatrixSize wiring_size(const Network& network, const Wiring& wiring, size_t ranks) {
  const size_t size = network.populations[wiring.target].size;
  const size_t targets = largest_share(size, ranks);
  // The layout depends on a rank's number of targets, and on whether they straddle two features. So
  // the largest and the smallest share are tried, at the start of a feature and at its end.
  const size_t feature_size = size / network.populations[wiring.target].features;
  size_t rows = 0;
  double columns = 0;
  for (const size_t share : {targets, share_of(size, ranks - 1, ranks).size()}) {
    for (const size_t first : {size_t{0}, std::min(feature_size - 1, size - share)}) {
      const DelayLayout layout(network, wiring, {first, first + share});
      rows = std::max(rows, layout.groups.count(layout.rows()));
      columns = std::max(columns, static_cast<double>(share * layout.stage_length()));
    }
  }
  // Random in-degrees get a margin of 1% over their mean.
  const double scatter = wiring.erdos_renyi ? 1.01 : 1;
  const double entries = scatter * static_cast<double>(targets) *
                         static_cast<double>(wiring.in_degree * wiring.offsets.size());
  // The lists of spikes in flight take about a third of a byte a synapse in the published ring.
  return {MatrixSize::Kind::wiring, static_cast<double>(rows), columns, entries,
          sizeof(PetscInt) + 0.3};
}

MatrixSize rates_size(const RateNetwork& rates, size_t ranks) {
  const auto rows = static_cast<double>(largest_share(rates.size, ranks));
  const size_t width = rates.recurrent.width + rates.feedforward.width + rates.balance.width;
  return {MatrixSize::Kind::rates, rows, static_cast<double>(rates.size),
          rows * static_cast<double>(width), 40};
}

}  // namespace

std::vector<MatrixSize> matrix_sizes(const Plan& plan, size_t ranks) {
  const Network& network = plan.network;
  std::vector<MatrixSize> sizes;
  for (const Projection& projection : network.projections) {
    if (plan.method.storage == Storage::sparse && projection.has_weights())
      sizes.push_back(projection_size(network, projection, ranks));
  }
  for (const Wiring& wiring : network.wirings) sizes.push_back(wiring_size(network, wiring, ranks));
  if (network.rates) sizes.push_back(rates_size(*network.rates, ranks));
  return sizes;
}

}  // namespace tightrope
