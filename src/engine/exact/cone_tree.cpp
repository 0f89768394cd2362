// Builds the ConeTree from a sample of the kernels, and fits its boxes to all of them.
#include "engine/exact/cone_tree.hpp"

#include <algorithm>
#include <numbers>

namespace tightrope {

ConeTree::ConeTree(const Population& population, size_t dimensions, size_t most_cones)
    : dimensions_(dimensions),
      zero_length_(population.kernel_norm > 0 ? population.kernel_norm : 1),
      nodes_(1),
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
  grow(0, sample, most_cones);

  members_.resize(cones());
  stack_.resize(cones() + 1);
  bounds_.assign(nodes_.size() * (1 + 2 * dimensions), -kInfinity);
  for (size_t node = 0; node < nodes_.size(); ++node)
    std::fill_n(bounds(node) + 1, dimensions, kInfinity);
}

double ConeTree::normalise(VectorView kernel, std::span<double> direction) const {
  const double length = length_of(kernel);
  for (size_t j = 0; j < dimensions_; ++j) direction[j] = kernel[j] / length;
  return length;
}

// Splits at the median of the dimension in which the sample is widest. Equal directions stay
// together, so kernels of one dimension make no more than three cones.
void ConeTree::grow(size_t node, std::span<VectorView> sample, size_t most_cones) {
  size_t widest = 0;
  double width = 1e-9;  // less than this is rounding
  bool can_split = false;
  for (size_t j = 0; most_cones > 1 && j < dimensions_; ++j) {
    const auto [low, high] = std::ranges::minmax(sample, {}, [j](VectorView d) { return d[j]; });
    if (high[j] - low[j] > width)
      std::tie(widest, width, can_split) = std::tuple(j, high[j] - low[j], true);
  }
  if (!can_split) {
    nodes_[node].cone = static_cast<uint32_t>(leaves_.size());
    leaves_.push_back(static_cast<uint32_t>(node));
    return;
  }
  const auto entry = [widest](VectorView direction) { return direction[widest]; };
  std::ranges::sort(sample, {}, entry);
  auto second = std::ranges::lower_bound(sample, entry(sample[sample.size() / 2]), {}, entry);
  if (second == sample.begin())
    second = std::ranges::upper_bound(sample, entry(*second), {}, entry);

  const size_t child = nodes_.size();
  nodes_[node].first_child = static_cast<uint32_t>(child);
  nodes_[node].dimension = static_cast<uint32_t>(widest);
  nodes_[node].split = entry(*second);
  nodes_.resize(child + 2, {.parent = static_cast<uint32_t>(node)});
  grow(child, {sample.begin(), second}, most_cones / 2);
  grow(child + 1, {second, sample.end()}, most_cones - most_cones / 2);
}

ConeTree::Place ConeTree::place_of(VectorView kernel) {
  const double length = normalise(kernel, direction_);
  const Node* node = nodes_.data();
  while (node->first_child != 0)
    node = &nodes_[node->first_child + (direction_[node->dimension] < node->split ? 0 : 1)];
  return {node->cone, length};
}

ConeTree::Place ConeTree::admit(VectorView kernel) {
  const Place place = place_of(kernel);
  double* low = bounds(leaves_[place.cone]) + 1;
  for (size_t j = 0; j < dimensions_; ++j) {
    low[j] = std::min(low[j], direction_[j]);
    low[dimensions_ + j] = std::max(low[dimensions_ + j], direction_[j]);
  }
  ++members_[place.cone];
  longest_kernel_ = std::max(longest_kernel_, place.length);
  return place;
}

void ConeTree::close(const Communicator& communicator) {
  // The lowest of the low corners is the highest of their negatives.
  const auto negate_low_corners = [&] {
    for (const size_t leaf : leaves_) scale({bounds(leaf) + 1, dimensions_}, -1);
  };
  negate_low_corners();
  communicator.greatest(bounds_);
  negate_low_corners();
  communicator.sum(members_);
  longest_kernel_ = communicator.greatest(longest_kernel_);

  for (size_t node = nodes_.size() - 1; node > 0; --node) {
    const double* own = bounds(node) + 1;
    double* above = bounds(nodes_[node].parent) + 1;
    for (size_t j = 0; j < dimensions_; ++j) {
      above[j] = std::min(above[j], own[j]);
      above[dimensions_ + j] = std::max(above[dimensions_ + j], own[dimensions_ + j]);
    }
  }
}

void ConeTree::set_nearest(size_t cone, double distance) {
  size_t node = leaves_[cone];
  *bounds(node) = distance;
  while (node != 0) {
    node = nodes_[node].parent;
    const size_t child = nodes_[node].first_child;
    *bounds(node) = std::min(*bounds(child), *bounds(child + 1));
  }
}

}  // namespace tightrope
