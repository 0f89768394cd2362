#include "run/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "config/text.hpp"
#include "engine/exact/candidate_search.hpp"
#include "synapses/random_graph.hpp"

namespace tightrope {
namespace {

namespace fs = std::filesystem;

constexpr double kBaseBytes = 50e6;  // MPI, PETSc, HDF5 and the recorders' buffers

size_t largest_share(const Population& population, size_t ranks) {
  return share_of(population.size, 0, ranks).size();
}

/// Calls `visit` with the rows, the entries and the bytes of an entry of each sparse matrix on the
/// fullest rank.
template <class Visit>
void for_each_sparse_block(const Plan& plan, size_t ranks, const Visit& visit) {
  if (plan.method.storage != Storage::sparse) return;
  const Network& network = plan.network;
  for (const Projection& projection : network.projections) {
    if (!projection.has_weights()) continue;
    const size_t targets = largest_share(network.populations[projection.target], ranks);
    // A pattern's peak comes while it is drawn, with an eighth of a byte a synapse in buffers.
    const double entry_bytes = sizeof(PetscInt) + (has_one_weight(network, projection) ? 0.125 : 8);
    visit(static_cast<double>(network.populations[projection.source].size),
          most_entries(network, projection, targets), entry_bytes);
  }
}

double wired_entries(const Network& network, const Wiring& wiring, size_t ranks) {
  const double scatter = wiring.erdos_renyi ? 1.01 : 1;
  return scatter * static_cast<double>(largest_share(network.populations[wiring.target], ranks)) *
         static_cast<double>(wiring.in_degree * wiring.offsets.size());
}

double rate_entries(const RateNetwork& rates, size_t ranks) {
  return static_cast<double>(share_of(rates.size, 0, ranks).size()) *
         static_cast<double>(rates.recurrent.width + rates.feedforward.width + rates.balance.width);
}

/// The most entries in one PETSc matrix of one rank.
double largest_block(const Plan& plan, size_t ranks) {
  double largest = plan.network.rates ? rate_entries(*plan.network.rates, ranks) : 0;
  for (const Wiring& wiring : plan.network.wirings) {
    largest = std::max(largest, wired_entries(plan.network, wiring, ranks));
    // A smaller share can have longer stages, and so more columns.
    for (const size_t rank : {size_t{0}, ranks - 1}) {
      const size_t targets =
          share_of(plan.network.populations[wiring.target].size, rank, ranks).size();
      const DelayLayout layout(plan.network, wiring, targets);
      largest = std::max(largest, static_cast<double>(targets * layout.stage_length()));
    }
  }
  for (const Population& population : plan.network.populations) {
    largest = std::max(largest, static_cast<double>(largest_share(population, ranks) + 2 * kGroup) *
                                    static_cast<double>(plan.network.dimensions()));
  }
  for_each_sparse_block(plan, ranks, [&](double rows, double entries, double /*entry_bytes*/) {
    largest = std::max({largest, rows, entries});
  });
  return largest;
}

// SLURM sets a job's limit on a control group above the one that holds the process.
double control_group_limit() {
  double least = kInfinity;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const auto fields = split(line, ":");
    if (fields.size() != 3 || (!fields[1].empty() && fields[1] != "memory")) continue;
    const char* file = fields[1].empty() ? "memory.max" : "memory.limit_in_bytes";
    fs::path folder = fs::path("/sys/fs/cgroup") / fields[1];
    for (const fs::path& part : fs::path(fields[2])) {
      folder /= part.relative_path();
      double limit = 0;
      if (std::ifstream(folder / file) >> limit) least = std::min(least, limit);
    }
  }
  return least;
}

double node_memory(size_t ranks_on_node) {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    bytes =
        std::min(bytes, static_cast<double>(limit.rlim_cur) * static_cast<double>(ranks_on_node));
  }
  return std::min(bytes, control_group_limit());
}

}  // namespace

double memory_per_rank(const Plan& plan, size_t ranks) {
  const Network& network = plan.network;
  double bytes = kBaseBytes;
  for (size_t p = 0; p < network.populations.size(); ++p) {
    // Voltage, threshold and kernel, and a rise or a limit.
    const size_t doubles = 3 + network.dimensions();
    bytes += static_cast<double>(largest_share(network.populations[p], ranks)) *
             static_cast<double>(doubles * sizeof(double));
    if (network.efficiency) bytes += 16 * static_cast<double>(network.populations[p].size);
    const uint64_t bins = network.field ? network.timing.steps / network.field->bin : 0;
    bytes += 16 * static_cast<double>(bins) * static_cast<double>(network.populations[p].features);
    bytes += 32 * static_cast<double>(total_size(plan.recording.voltages[p]) +
                                      total_size(plan.recording.currents[p]));  // the mapping
  }
  if (network.rule == SpikeRule::exact && plan.method.search != Search::scan) {
    // The candidates as sent, as received and in their lists.
    const size_t fields = Candidates::kKernel + network.dimensions();
    bytes += 3 * static_cast<double>(most_candidates(network.neurons())) *
             static_cast<double>(fields * sizeof(double));
  }
  for_each_sparse_block(plan, ranks, [&](double rows, double entries, double entry_bytes) {
    bytes += 3 * rows * sizeof(PetscInt) + entries * entry_bytes;
  });
  for (const Wiring& wiring : network.wirings) {
    const DelayLayout layout(network, wiring,
                             largest_share(network.populations[wiring.target], ranks));
    // The lists of spikes in flight take about a byte a synapse at 50 Hz.
    bytes +=
        wired_entries(network, wiring, ranks) * (sizeof(PetscInt) + 1) +
        3 * static_cast<double>(source_count(network, wiring) * layout.stages * sizeof(PetscInt));
  }
  if (network.rates) {
    const auto size = static_cast<double>(network.rates->size);
    bytes +=
        40 * rate_entries(*network.rates, ranks) +
        size * (24 + 8 * static_cast<double>(network.rates->lag + 10) / static_cast<double>(ranks));
  }
  return bytes;
}

double cost_of(const Plan& plan) {
  const Network& network = plan.network;
  const auto neurons = static_cast<double>(network.neurons());
  double step = 200 + neurons * (network.rule == SpikeRule::poisson ? 0.02 : 1);
  // Each synapse is taken to act at 10 Hz, and an exact spike in several dimensions to scan many
  // neurons.
  const double chance = 10 * network.timing.dt;
  for_each_sparse_block(plan, 1, [&](double /*rows*/, double entries, double /*entry_bytes*/) {
    step += chance * entries;
  });
  for (const Wiring& wiring : network.wirings)
    step += 10 * chance * wired_entries(network, wiring, 1);
  if (network.rates) step += 2000 + 2 * rate_entries(*network.rates, 1);
  if (network.rule == SpikeRule::exact)
    step += chance * neurons * neurons * static_cast<double>(network.dimensions() - 1) / 8;
  return step * static_cast<double>(network.timing.steps);
}

Machine inspect_machine(const Communicator& communicator) {
  Machine machine{communicator.size(), communicator.ranks_on_node()};
  std::istringstream(communicator.on_root([&] {
    return fmt::format("{} {}", machine.ranks_on_node, node_memory(machine.ranks_on_node));
  })) >>
      machine.ranks_on_node >> machine.memory;
  return machine;
}

void check_fit(const Plan& plan, const Machine& machine) {
  const bool sparse = plan.method.storage == Storage::sparse;
  const std::string_view factors = sparse && plan.network.factors() ? "--storage factored, " : "";
  const auto limit = static_cast<double>(std::numeric_limits<PetscInt>::max());
  const double entries = largest_block(plan, machine.ranks);
  const std::string ranks =
      fmt::format("at least {} ranks", std::ceil(largest_block(plan, 1) / limit));
  const double needed =
      memory_per_rank(plan, machine.ranks) * static_cast<double>(machine.ranks_on_node);
  if (needed > machine.memory) {
    plan.size.refuse(fmt::format(
        "as {} the network needs {} of memory and this node has {}; use {}more nodes "
        "or fewer neurons{}",
        sparse ? "sparse matrices" : "factors", format_bytes(needed), format_bytes(machine.memory),
        factors, entries > limit ? "; this PETSc's indices also need " + ranks : ""));
  }
  if (entries > limit) {
    plan.size.refuse(
        fmt::format("a rank's matrix has {:.3g} entries, more than this PETSc's indices can count; "
                    "use {}{}, or a PETSc with 64-bit indices",
                    entries, factors, ranks));
  }
  if (plan.network.neurons() > kMostIndices)
    plan.size.refuse(fmt::format("give at most {}", kMostIndices));
}

std::string format_bytes(double bytes) {
  if (bytes < 0.9995e9) return fmt::format("{:.3g} MB", bytes / 1e6);
  return bytes < 0.9995e12 ? fmt::format("{:.3g} GB", bytes / 1e9)
                           : fmt::format("{:.3g} TB", bytes / 1e12);
}

}  // namespace tightrope
