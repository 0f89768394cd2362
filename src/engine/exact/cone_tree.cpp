// Builds the ConeTree from a sample of the kernels, and fits its boxes to all of them.
#include "engine/exact/cone_tree.hpp"

#include <algorithm>
#include <numbers>

namespace tightrope {

ConeTree::ConeTree(const Population& population, size_t dimensions, size_t most_cones)
    : dimensions_(dimensions),
      zero_length_(1e-6 * (population.kernel_norm > 0 ? population.kernel_norm : 1)),
      splits_(1),
      direction_(dimensions) {
  // Multiples of the golden ratio spread the sample evenly, in step with no pattern of the kernels.
  Matrix directions(std::min(population.size, 64 + 8 * most_cones), dimensions);
  std::vector<VectorView> sample;
  for (size_t k = 0; k < directions.rows(); ++k) {
    const double share = std::fmod(static_cast<double>(k) * std::numbers::phi, 1);
    population.kernel(static_cast<size_t>(share * static_cast<double>(population.size)),
                      direction_);
    normalise(direction_, directions.row(k));
    sample.emplace_back(directions.row(k));
  }
  divide(0, sample, most_cones);

  first_nodes_.push_back(0);
  do {
    const size_t boxes = levels() == 0 ? cones() : nodes_on(levels() - 1);
    first_nodes_.push_back(first_nodes_.back() + (boxes + kWays - 1) / kWays);
  } while (nodes_on(levels() - 1) > 1);

  // Every box starts empty and infinitely distant, and those that only fill a node stay so.
  for (size_t node = 0; node < first_nodes_.back(); ++node) {
    bounds_.insert(bounds_.end(), (1 + dimensions) * kWays, kInfinity);
    bounds_.insert(bounds_.end(), dimensions * kWays, -kInfinity);
  }
}

double ConeTree::normalise(VectorView kernel, std::span<double> direction) const {
  const double length = length_of(squared_norm(kernel));
  for (size_t j = 0; j < dimensions_; ++j) direction[j] = kernel[j] / length;
  return length;
}

// Splits the dimension in which the sample is widest. The first part gets whole nodes of the tree,
// so that the cones of a node are neighbours. Equal directions stay together, so kernels of one
// dimension make no more than three cones. A part that makes fewer cones than it may shifts the
// later ones across nodes, which only makes their boxes wider.
void ConeTree::divide(size_t split, std::span<VectorView> sample, size_t most_cones) {
  size_t widest = 0;
  double width = 1e-9;  // less than this is rounding
  bool can_split = false;
  for (size_t j = 0; most_cones > 1 && j < dimensions_; ++j) {
    const auto [low, high] = std::ranges::minmax(sample, {}, [j](VectorView d) { return d[j]; });
    if (high[j] - low[j] > width)
      std::tie(widest, width, can_split) = std::tuple(j, high[j] - low[j], true);
  }
  if (!can_split) {
    splits_[split].cone = static_cast<uint32_t>(cones());
    members_.push_back(0);
    return;
  }
  size_t unit = 1;
  while (unit * kWays < most_cones) unit *= kWays;
  const size_t first_cones = (most_cones + unit - 1) / unit / 2 * unit;

  const auto entry = [widest](VectorView direction) { return direction[widest]; };
  std::ranges::sort(sample, {}, entry);
  const double middle = entry(sample[sample.size() * first_cones / most_cones]);
  auto second = std::ranges::lower_bound(sample, middle, {}, entry);
  if (second == sample.begin())
    second = std::ranges::upper_bound(sample, entry(*second), {}, entry);

  const size_t child = splits_.size();
  splits_[split] = {static_cast<uint32_t>(child), 0, static_cast<uint32_t>(widest), entry(*second)};
  splits_.resize(child + 2);
  divide(child, {sample.begin(), second}, first_cones);
  divide(child + 1, {second, sample.end()}, most_cones - first_cones);
}

ConeTree::Place ConeTree::place_of(VectorView kernel) {
  const double length = normalise(kernel, direction_);
  const Split* split = splits_.data();
  while (split->first_child != 0)
    split = &splits_[split->first_child + (direction_[split->dimension] < split->value ? 0 : 1)];
  return {split->cone, length};
}

ConeTree::Place ConeTree::admit(VectorView kernel) {
  const Place place = place_of(kernel);
  double* const low = &bounds_[box_at(0, place.cone) + kWays];
  double* const high = low + dimensions_ * kWays;
  for (size_t j = 0; j < dimensions_; ++j) {
    low[j * kWays] = std::min(low[j * kWays], direction_[j]);
    high[j * kWays] = std::max(high[j * kWays], direction_[j]);
  }
  ++members_[place.cone];
  longest_kernel_ = std::max(longest_kernel_, place.length);
  return place;
}

void ConeTree::close(const Communicator& communicator) {
  // The lowest of the low corners is the highest of their negatives.
  const auto negate_low_corners = [&] {
    for (size_t node = 0; node < nodes_on(0); ++node)
      scale({&bounds_[box_at(0, node * kWays) + kWays], dimensions_ * kWays}, -1);
  };
  negate_low_corners();
  communicator.greatest(bounds_);
  negate_low_corners();
  communicator.sum(members_);
  longest_kernel_ = communicator.greatest(longest_kernel_);

  for (size_t level = 0; level + 1 < levels(); ++level) {
    for (size_t box = 0; box < nodes_on(level) * kWays; ++box) {
      const double* const own = &bounds_[box_at(level, box)];
      double* const above = &bounds_[box_at(level + 1, box / kWays)];
      for (size_t j = 0; j < dimensions_; ++j) {
        const size_t low = (1 + j) * kWays;
        const size_t high = low + dimensions_ * kWays;
        above[low] = std::min(above[low], own[low]);
        above[high] = std::max(above[high], own[high]);
      }
    }
  }
}

void ConeTree::pass_nearest_up(size_t level, size_t node) {
  const std::span nearest(&bounds_[box_at(level, node * kWays)], kWays);
  bounds_[box_at(level + 1, node)] = std::ranges::min(nearest);
}

void ConeTree::set_nearest(size_t cone, double distance) {
  bounds_[box_at(0, cone)] = distance;
  for (size_t level = 0, node = cone / kWays; level + 1 < levels(); ++level, node /= kWays)
    pass_nearest_up(level, node);
}

}  // namespace tightrope
