// Wraps an MPI communicator with the few collective operations that Tightrope uses.
#pragma once

#include <mpi.h>

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "tightrope/parallel/partition.hpp"

namespace tightrope {

/// Does a short piece of work while a collective is under way, and returns whether any is left. It
/// must not communicate. All ranks must give a collective such work, or none may.
using IdleWork = std::function<bool()>;

/// The ranks that run a simulation together. It is cheap to copy and does not own the MPI handle.
/// Every function from `on_root` to `ranks_on_node` is collective.
class Communicator {
 public:
  /// All ranks of the job.
  static Communicator world();
  /// The calling rank alone.
  static Communicator self();

  size_t rank() const { return rank_; }
  size_t size() const { return size_; }
  bool is_root() const { return rank_ == 0; }
  MPI_Comm native() const { return comm_; }

  /// The contiguous range of indices that this rank owns when `total` items are split over the
  /// ranks.
  Range share(size_t total) const { return share_of(total, rank_, size_); }

  /// Runs `task` on rank 0 alone and returns its result on every rank. If the task throws an
  /// InputError or a RunError, every rank throws that error.
  std::string on_root(const std::function<std::string()>& task) const;

  /// `all` has an equally long piece for each rank, in rank order. Each rank has written its own
  /// piece, and gets the others.
  void all_gather(std::span<double> all, const IdleWork& idle = {}) const;

  /// The same for pieces of different lengths. Every rank passes the `lengths` of all ranks.
  void all_gather(std::span<const size_t> lengths, std::span<double> all,
                  const IdleWork& idle = {}) const;

  /// The maximum over the ranks. The second form replaces each element by its maximum.
  double greatest(double mine) const;
  void greatest(std::span<double> values) const;

  /// Replaces each element by its sum over the ranks. The rounding depends on the number of ranks.
  void sum(std::span<double> values) const;
  void barrier() const;

  /// The number of ranks that share this rank's memory, including this rank.
  size_t ranks_on_node() const;

  /// Prints `message` and ends the whole job, after a failure that the other ranks cannot know of.
  /// Higher ranks wait a few seconds first, so if several fail together, usually only the lowest
  /// prints its message.
  [[noreturn]] void abort(int status, const std::string& message) const;

 private:
  explicit Communicator(MPI_Comm comm);

  MPI_Comm comm_;
  size_t rank_ = 0;
  size_t size_ = 1;
};

}  // namespace tightrope
