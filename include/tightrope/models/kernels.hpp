#pragma once

#include "tightrope/config/settings.hpp"
#include "tightrope/network/network.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// The kernels of a population.
struct Kernels {
  KernelFunction function;
  double norm = 0;  // the RMS of ‖Γᵢ‖ that they are drawn to have

  /// Σₖ (Γₖᵀd)² over the neurons k that a unit input d excites along with this one. Poisson neurons
  /// at rates [Γᵢᵀd]₊ / pool_power reproduce d on average (Boerlin et al. 2013, Methods).
  NeuronFunction pool_power;

  bool all_equal = false;  // whether every neuron has the same kernel
};

/// One pool of equal kernels, whose entries are all length/√J.
Kernels positive_kernels(size_t neurons, size_t dimensions, double length);

/// ±size along each axis, in 2J pools of consecutive neurons, the positive pools first.
Kernels plus_minus_kernels(size_t neurons, size_t dimensions, double size);

/// Gaussian entries of SD 1 about `mean`, scaled to the given length: random directions at mean 0.
Kernels random_kernels(size_t neurons, size_t dimensions, double length, RandomStream stream,
                       double mean = 0);

/// Each entry is present with probability `density`, and then uniform in `largest`·[1 − spread, 1].
/// The first half of the neurons is positive and the second negative.
Kernels sparse_kernels(size_t neurons, size_t dimensions, double largest, double spread,
                       double density, RandomStream stream);

/// A row for each neuron.
Kernels given_kernels(const std::shared_ptr<const Matrix>& table);

/// (linear + quadratic + ‖Γᵢ‖²)/2, over which a spike lowers the loss (Boerlin et al. 2013, eq. 7).
/// A neuron with no kernel and no quadratic cost has nothing to reset it, and never fires.
NeuronFunction greedy_threshold(double linear, double quadratic);

/// Reads N from `neurons`. If the user gave a file of kernels and no `neurons`, N is the number of
/// kernels in that file. `dimensions` is J, which the second form takes from `read_dimensions`.
size_t read_network_size(const Settings& settings, size_t dimensions);
size_t read_network_size(const Settings& settings);

/// `kernels` and `kernels.*`. Generated kernels are multiplied by `scale`.
Keys kernel_keys();
Kernels read_kernels(const Settings& settings, size_t neurons, size_t dimensions, double scale,
                     RandomStream stream);

}  // namespace tightrope
