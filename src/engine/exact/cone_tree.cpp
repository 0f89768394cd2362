// Builds the ConeTree from a sample of the kernels, and fits its boxes to all of them.
#include "engine/exact/cone_tree.hpp"

#include <algorithm>
#include <numbers>

namespace tightrope {
namespace {

// A sample is not split by length if that trait (see `find_traits`) varies by less than this.
constexpr double kLeastLengthWidth = 1e-3;

/// Calls `visit` with those of `count` kernels that are not zero. Multiples of the golden ratio
/// spread them evenly, in step with no pattern of the kernels.
template <class Visit>
void sample_kernels(const Population& population, size_t dimensions, size_t count,
                    const Visit& visit) {
  Vector kernel(dimensions);
  for (size_t k = 1; k <= count; ++k) {
    const double share = std::fmod(static_cast<double>(k) * std::numbers::phi, 1);
    population.kernel(static_cast<size_t>(share * static_cast<double>(population.size)), kernel);
    if (std::isnormal(squared_norm(kernel))) visit(kernel);
  }
}

/// The lengths of a few kernels that are not zero, in order, or a single 1 if it finds none.
Vector sample_lengths(const Population& population, size_t dimensions) {
  Vector lengths;
  sample_kernels(population, dimensions, 64,
                 [&](VectorView kernel) { lengths.push_back(std::sqrt(squared_norm(kernel))); });
  std::ranges::sort(lengths);
  return lengths.empty() ? Vector{1} : lengths;
}

double median_of(VectorView sorted) { return sorted[sorted.size() / 2]; }

}  // namespace

double length_spread(const Network& network) {
  const Vector lengths = sample_lengths(network.populations[0], network.dimensions());
  return 1 - lengths.front() / lengths.back();
}

// More dimensions need more cones of the same angle, and a spread of lengths counts as part of one
// more dimension. The powers come from benchmarks. With that of the zeros, there are at most 2¹⁶
// cones.
size_t cones_for(const Network& network) {
  const auto neurons = static_cast<double>(network.neurons());
  const auto cones_in = [&](double dimensions) {
    return 3 * std::pow(neurons, (dimensions - 1) / (dimensions + 1));
  };
  const auto dimensions = static_cast<double>(network.dimensions());
  const double cones =
      std::max(cones_in(dimensions), length_spread(network) * cones_in(dimensions + 1));
  return static_cast<size_t>(std::clamp(std::min(cones, neurons / 64), 4.0, 65'535.0));
}

ConeTree::ConeTree(const Population& population, size_t dimensions, size_t most_cones)
    : dimensions_(dimensions),
      usual_length_(median_of(sample_lengths(population, dimensions))),
      splits_(1),
      traits_(dimensions + 1) {
  Matrix traits(std::min(population.size, 64 + 8 * most_cones), dimensions + 1);
  std::vector<VectorView> sample;
  sample_kernels(population, dimensions, traits.rows(), [&](VectorView kernel) {
    find_traits(kernel, traits.row(sample.size()));
    sample.emplace_back(traits.row(sample.size()));
  });
  divide(0, sample, sample.empty() ? 1 : most_cones);
  members_.push_back(0);  // the cone of the kernels of zeros

  first_nodes_.push_back(0);
  do {
    const size_t boxes = levels() == 0 ? cones() : nodes_on(levels() - 1);
    first_nodes_.push_back(first_nodes_.back() + (boxes + kWays - 1) / kWays);
  } while (nodes_on(levels() - 1) > 1);

  // Every box starts empty and infinitely distant, and those that only fill a node stay so.
  for (size_t node = 0; node < first_nodes_.back(); ++node) {
    bounds_.insert(bounds_.end(), (1 + dimensions) * kWays, kInfinity);
    bounds_.insert(bounds_.end(), dimensions * kWays, -kInfinity);
    bounds_.insert(bounds_.end(), kWays, length_of(0));
  }
}

// Returns the kernel's length. Its trait is bounded, so that a few long kernels do not take most
// splits.
double ConeTree::find_traits(VectorView kernel, std::span<double> traits) const {
  const double length = length_of(squared_norm(kernel));
  for (size_t j = 0; j < dimensions_; ++j) traits[j] = kernel[j] / length;
  traits[dimensions_] = 2 * length / (length + usual_length_);
  return length;
}

// Splits the trait in which the sample is widest. The first part gets whole nodes of the tree,
// so that the cones of a node are neighbours. Equal kernels stay together, so equally long ones in
// one dimension make no more than two cones. A part that makes fewer cones than it may shifts the
// later ones across nodes, which only makes their boxes wider.
void ConeTree::divide(size_t split, std::span<VectorView> sample, size_t most_cones) {
  size_t widest = 0;
  double width = 1e-9;  // less than this is rounding
  bool can_split = false;
  for (size_t j = 0; most_cones > 1 && j <= dimensions_; ++j) {
    const auto [low, high] = std::ranges::minmax(sample, {}, [j](VectorView d) { return d[j]; });
    if (high[j] - low[j] > std::max(width, j == dimensions_ ? kLeastLengthWidth : 0))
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

  const auto entry = [widest](VectorView traits) { return traits[widest]; };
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
  const double length = find_traits(kernel, traits_);
  if (!std::isnormal(squared_norm(kernel))) return {cones() - 1, length};
  const Split* split = splits_.data();
  while (split->first_child != 0)
    split = &splits_[split->first_child + (traits_[split->trait] < split->value ? 0 : 1)];
  return {split->cone, length};
}

ConeTree::Place ConeTree::admit(VectorView kernel) {
  const Place place = place_of(kernel);
  double* const low = &bounds_[box_at(0, place.cone) + kWays];
  double* const high = low + dimensions_ * kWays;
  for (size_t j = 0; j < dimensions_; ++j) {
    low[j * kWays] = std::min(low[j * kWays], traits_[j]);
    high[j * kWays] = std::max(high[j * kWays], traits_[j]);
  }
  ++members_[place.cone];
  // Until `close`, the place of the lead holds the length of the longest kernel.
  double& longest = bounds_[box_at(0, place.cone) + lead_offset()];
  longest = std::max(longest, place.length);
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
  find_sole_directions();

  const size_t lead = lead_offset();
  for (size_t node = 0; node < first_nodes_.back(); ++node) {
    for (double& entry : std::span(&bounds_[box_at(0, node * kWays) + lead], kWays))
      entry = (1 - kRounding) / entry;
  }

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
      above[lead] = std::min(above[lead], own[lead]);
    }
  }
}

void ConeTree::find_sole_directions() {
  if (cones() > kFewCones) return;
  Matrix directions(cones() - (members_.back() == 0 ? 1 : 0), dimensions_);
  for (size_t cone = 0; cone < directions.rows(); ++cone) {
    const double* const low = &bounds_[box_at(0, cone) + kWays];
    for (size_t j = 0; j < dimensions_; ++j) {
      if (low[j * kWays] != low[(dimensions_ + j) * kWays]) return;
      directions.row(cone)[j] = low[j * kWays];
    }
  }
  sole_directions_ = std::move(directions);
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
