#pragma once

#include <mpi.h>

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "tightrope/parallel/partition.hpp"

namespace tightrope {

/// The ranks that run a simulation together. Calls that move data are collective.
class Communicator {
 public:
  static Communicator world();
  static Communicator self();

  size_t rank() const { return rank_; }
  size_t size() const { return size_; }
  bool is_root() const { return rank_ == 0; }
  MPI_Comm native() const { return comm_; }

  /// This rank's part of `total` items.
  Range share(size_t total) const { return share_of(total, rank_, size_); }

  /// Runs `task` on rank 0 alone. Every rank gets its result, or throws its InputError or RunError.
  std::string on_root(const std::function<std::string()>& task) const;

  /// Concatenates equally long pieces in rank order.
  void all_gather(std::span<const double> mine, std::span<double> all) const;

  /// Concatenates pieces of the given lengths in rank order.
  void all_gather(std::span<const double> mine, std::span<const size_t> lengths,
                  std::span<double> all) const;

  double greatest(double mine) const;
  void greatest(std::span<double> values) const;

  /// Its rounding depends on the number of ranks.
  void sum(std::span<double> values) const;
  void barrier() const;

  /// How many of the ranks share this rank's memory.
  size_t ranks_on_node() const;

  /// Ends all ranks at once, for a failure that the others cannot know of.
  /// Where several meet it together, as a rule only the lowest gets to print its message.
  [[noreturn]] void abort(int status, const std::string& message) const;

 private:
  explicit Communicator(MPI_Comm comm);

  MPI_Comm comm_;
  size_t rank_ = 0;
  size_t size_ = 1;
};

}  // namespace tightrope
