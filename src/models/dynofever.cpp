// DynoFEVER (Menéndez 2016, §4), a rate network whose readout x̂ = Γ·r follows the target:
// dr/dt = −λF·r + W·r + Γ⁺c.
#include <fmt/format.h>

#include "tightrope/models/common.hpp"
#include "tightrope/models/kernels.hpp"
#include "tightrope/models/model.hpp"

namespace tightrope {
namespace {

constexpr size_t kMostRateNeurons = 100'000;  // W is dense

Keys dynofever_keys() {
  return {
      {"neurons", "100", "N"},
      {"rate-leak", "10", "lambda_F, in 1/s"},
      {"null-motion", "0", "how fast the rates wander in the null space of the kernels, in 1/s"},
  };
}

/// The readout weights and their pseudoinverse, each with a row for each neuron.
struct Decoder {
  Matrix kernels;   // Γᵀ
  Matrix encoders;  // Γ⁺ = Γᵀ(ΓΓᵀ)⁻¹
};

Decoder read_decoder(const Settings& settings, const Network& network) {
  const size_t dimensions = network.dimensions();
  read_network_size(settings);
  const size_t size = settings["neurons"].count(1, kMostRateNeurons);
  const Kernels kernels =
      read_kernels(settings, size, dimensions, 1, RandomStream(network.seed, Purpose::kernels));
  Decoder decoder{Matrix(size, dimensions), Matrix(size, dimensions)};
  Matrix gram(dimensions, dimensions);
  for (size_t i = 0; i < size; ++i) {
    kernels.function(i, decoder.kernels.row(i));
    for (size_t j = 0; j < dimensions; ++j)
      add(gram.row(j), decoder.kernels.row(i), decoder.kernels(i, j));
  }
  const std::optional<Matrix> inverted = inverse(gram);
  if (!inverted)
    settings["kernels"].refuse(fmt::format(
        "do not span all {} dimensions; use more neurons or other kernels", dimensions));
  for (size_t i = 0; i < size; ++i)
    add_product(decoder.encoders.row(i), *inverted, decoder.kernels.row(i));
  return decoder;
}

// W = Γ⁺(λF·I + A)Γ solves eq. 16. So does W + P·M for any M, where P = I − Γ⁺Γ projects onto the
// null space of Γ. `null-motion` sets ω in M = κ·I + ω·S. The antisymmetric S moves the rates
// around a ring of the neurons, and κ cancels the leak. κ is ω²·dt less than λF, to offset the
// growth that the Euler step adds to a rotation.
Network build_dynofever(const Settings& settings) {
  Network network = start_network(settings);
  read_system(settings, network);
  const auto decoder = std::make_shared<const Decoder>(read_decoder(settings, network));
  const size_t size = decoder->kernels.rows();
  settings["rate-leak"].positive();
  const double leak = read_rate(settings, "rate-leak", network.timing);
  const double omega = read_rate(settings, "null-motion", network.timing);
  const double kappa = omega > 0 ? leak - omega * omega * network.timing.dt : 0;

  auto outgoing = std::make_shared<Matrix>(size, network.dimensions());  // ((λF·I + A)Γ − Γ·M)ᵀ
  const Matrix prediction = shifted(network.system, leak - kappa);
  for (size_t k = 0; k < size; ++k) {
    add_product(outgoing->row(k), prediction, decoder->kernels.row(k));
    add(outgoing->row(k), decoder->kernels.row((k + size - 1) % size), -omega / 2);
    add(outgoing->row(k), decoder->kernels.row((k + 1) % size), omega / 2);
  }

  // RateNetwork multiplies all weights by the leak, so they are divided by it here.
  RateNetwork& rates = network.rates.emplace();
  rates.size = size;
  rates.leak = leak;
  rates.recurrent = {[=](size_t i, Rows::Entries& entries) {
                       for (size_t k = 0; k < size; ++k)
                         entries.emplace_back(
                             k, dot(decoder->encoders.row(i), outgoing->row(k)) / leak);
                       entries.insert(entries.end(), {{i, kappa / leak},
                                                      {(i + 1) % size, omega / 2 / leak},
                                                      {(i + size - 1) % size, -omega / 2 / leak}});
                     },
                     size};
  rates.feedforward = {[=](size_t i, Rows::Entries& entries) {
                         for (size_t j = 0; j < decoder->encoders.columns(); ++j)
                           entries.emplace_back(j, decoder->encoders(i, j) / leak);
                       },
                       network.dimensions()};
  rates.kernel = [=](size_t i, std::span<double> kernel) {
    std::ranges::copy(decoder->kernels.row(i), kernel.begin());
  };
  rates.initial_rate = [=, start = network.initial_state](size_t i) {
    return dot(decoder->encoders.row(i), start);
  };
  return network;
}

}  // namespace

Model dynofever_model() {
  return {.name = "dynofever",
          .keys = join({dynofever_keys(), kernel_keys(), system_keys()}),
          .build = build_dynofever,
          .read_size = read_network_size};
}

}  // namespace tightrope
