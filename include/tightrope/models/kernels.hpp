// Ready-made decoding kernels Γ, the threshold that goes with them, and the keys that choose them.
// Below, `neurons` is the population's size N, and `dimensions` is the signal's J.
#pragma once

#include "tightrope/config/settings.hpp"
#include "tightrope/network/network.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// The kernels of a population, with the values that a model copies from them into its Population.
struct Kernels {
  KernelFunction function;  // for Population::kernel
  double norm = 0;          // the expected RMS of ‖Γᵢ‖, for Population::kernel_norm

  /// Population::threshold for the rule poisson. For an input d of length 1 that excites neuron i,
  /// it is Σₖ (Γₖᵀd)² over all neurons k that d excites. Poisson neurons with the rates [Γᵢᵀd]₊ /
  /// pool_power then reproduce d on average (Boerlin et al. 2013, Methods).
  NeuronFunction pool_power;

  bool all_equal = false;  // whether all kernels are the same, for Population::equal_kernels
};

/// Gives every neuron the same kernel, whose entries are all length/√J.
Kernels positive_kernels(size_t neurons, size_t dimensions, double length);

/// Splits the neurons into 2J pools of consecutive neurons. The first J pools have the kernel +size
/// along one axis each, and the other J pools have −size.
Kernels plus_minus_kernels(size_t neurons, size_t dimensions, double size);

/// Draws Gaussian entries with SD 1 and the given mean, and then scales each kernel to `length`. A
/// mean of 0 gives uniformly random directions.
Kernels random_kernels(size_t neurons, size_t dimensions, double length, RandomStream stream,
                       double mean = 0);

/// Each entry is nonzero with probability `density`, and its magnitude is then uniform in
/// `largest`·[1 − spread, 1]. The first half of the neurons has positive entries, and the second
/// half negative ones.
Kernels sparse_kernels(size_t neurons, size_t dimensions, double largest, double spread,
                       double density, RandomStream stream);

/// Takes the kernels from an N × J table, and shares the table without copying it.
Kernels given_kernels(const std::shared_ptr<const Matrix>& table);

/// The threshold (linear + quadratic + ‖Γᵢ‖²)/2, above which a spike lowers the loss (Boerlin et
/// al. 2013, eq. 7). In that paper's terms `linear` is ν·λd and `quadratic` is μ·λd². A neuron with
/// a kernel of 0 and no quadratic cost has nothing to reset it, and gets an infinite threshold.
NeuronFunction greedy_threshold(double linear, double quadratic);

/// Reads N from the key `neurons`. If the user gave a file of kernels and no `neurons`, N is the
/// number of kernels in that file. The second form takes J from `read_dimensions`, and can serve as
/// Model::read_size.
size_t read_network_size(const Settings& settings, size_t dimensions);
size_t read_network_size(const Settings& settings);

/// The keys `kernels` and `kernels.*`, which a model that calls `read_kernels` joins to its own.
Keys kernel_keys();

/// Returns the kernels that those keys ask for: one of the kinds above, or the user's own numbers.
/// `scale` multiplies generated kernels only. For `stream` give RandomStream(network.seed,
/// Purpose::kernels), so that all trials share their kernels.
Kernels read_kernels(const Settings& settings, size_t neurons, size_t dimensions, double scale,
                     RandomStream stream);

}  // namespace tightrope
