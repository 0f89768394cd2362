// Implements Communicator with MPI calls whose return codes are all checked.
#include "parallel/communicator.hpp"

#include <cstdlib>
#include <utility>

#include <cmath>
#include <cstdio>
#include <thread>
#include "core/errors.hpp"
#include "parallel/checks.hpp"

namespace tightrope {
namespace {

int to_count(size_t length) {
  if (!std::in_range<int>(length)) throw std::length_error("a message is too long for MPI");
  return static_cast<int>(length);
}

// `on_root` appends one of these characters to its broadcast, to say how the task ended.
constexpr char kDone = 'd';
constexpr char kInputError = 'i';
constexpr char kRunError = 'r';

std::string outcome_of(const std::function<std::string()>& task) {
  try {
    return task() + kDone;
  } catch (const InputError& error) {
    return std::string(error.what()) + kInputError;
  } catch (const RunError& error) {
    return std::string(error.what()) + kRunError;
  }
}

// A test can cost several system calls, while work that is done too early costs nothing. So
// several pieces of work are done between two tests.
void work_until_done(MPI_Request& request, const IdleWork& idle) {
  constexpr size_t pieces_per_test = 4;
  int done = 0;
  for (size_t pieces = 1; done == 0 && idle(); ++pieces) {
    if (pieces % pieces_per_test == 0) check_mpi(MPI_Test(&request, &done, MPI_STATUS_IGNORE));
  }
  check_mpi(MPI_Wait(&request, MPI_STATUS_IGNORE));
}

}  // namespace

Communicator::Communicator(MPI_Comm comm) : comm_(comm) {
  int rank = 0;
  int size = 0;
  check_mpi(MPI_Comm_rank(comm, &rank));
  check_mpi(MPI_Comm_size(comm, &size));
  rank_ = rank;
  size_ = size;
}

Communicator Communicator::world() { return Communicator(MPI_COMM_WORLD); }
Communicator Communicator::self() { return Communicator(MPI_COMM_SELF); }

std::string Communicator::on_root(const std::function<std::string()>& task) const {
  std::string text = is_root() ? outcome_of(task) : "";
  int length = to_count(text.size());
  check_mpi(MPI_Bcast(&length, 1, MPI_INT, 0, comm_));
  text.resize(length);
  check_mpi(MPI_Bcast(text.data(), length, MPI_CHAR, 0, comm_));
  const char outcome = text.back();
  text.pop_back();
  if (outcome == kInputError) throw InputError(text);
  if (outcome == kRunError) throw RunError(text);
  return text;
}

void Communicator::all_gather(std::span<double> all, const IdleWork& idle) const {
  const int count = to_count(all.size() / size_);
  if (!idle) {
    return check_mpi(
        MPI_Allgather(MPI_IN_PLACE, count, MPI_DOUBLE, all.data(), count, MPI_DOUBLE, comm_));
  }
  MPI_Request request = MPI_REQUEST_NULL;
  check_mpi(MPI_Iallgather(MPI_IN_PLACE, count, MPI_DOUBLE, all.data(), count, MPI_DOUBLE, comm_,
                           &request));
  work_until_done(request, idle);
}

void Communicator::all_gather(std::span<const size_t> lengths, std::span<double> all,
                              const IdleWork& idle) const {
  std::vector<int> counts;
  std::vector<int> offsets;
  size_t offset = 0;
  for (const size_t length : lengths) {
    counts.push_back(to_count(length));
    offsets.push_back(to_count(offset));
    offset += length;
  }
  if (!idle) {
    return check_mpi(MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, all.data(), counts.data(),
                                    offsets.data(), MPI_DOUBLE, comm_));
  }
  MPI_Request request = MPI_REQUEST_NULL;
  check_mpi(MPI_Iallgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, all.data(), counts.data(), offsets.data(),
                            MPI_DOUBLE, comm_, &request));
  work_until_done(request, idle);
}

void Communicator::greatest(std::span<double> values) const {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), to_count(values.size()), MPI_DOUBLE, MPI_MAX,
                          comm_));
}

double Communicator::greatest(double mine) const {
  greatest({&mine, 1});
  return mine;
}

void Communicator::sum(std::span<double> values) const {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), to_count(values.size()), MPI_DOUBLE, MPI_SUM,
                          comm_));
}

void Communicator::barrier() const { check_mpi(MPI_Barrier(comm_)); }

size_t Communicator::ranks_on_node() const {
  MPI_Comm node = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(comm_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  const size_t ranks = Communicator(node).size();
  check_mpi(MPI_Comm_free(&node));
  return ranks;
}

void Communicator::abort(int status, const std::string& message) const {
  // A launcher takes about a second to end the ranks after the first has aborted. Higher ranks wait
  // longer than that, so that a failure on many ranks is printed only once.
  if (rank_ > 0)
    std::this_thread::sleep_for(
        std::chrono::duration<double>(3 + 0.5 * std::log2(static_cast<double>(rank_))));
  std::fputs(message.c_str(), stderr);
  if (size_ > 1) {
    // MPICH's launcher drops any output that it has not yet read when the abort reaches it.
    std::this_thread::sleep_for(std::chrono::milliseconds(250));
    MPI_Abort(comm_, status);  // does not return, unless it fails
  }
  std::_Exit(status);
}

}  // namespace tightrope
