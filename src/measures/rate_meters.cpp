#include <fmt/format.h>
#include <numbers>

#include "measures/rate_meters.hpp"

namespace tightrope {

RateRecorder::RateRecorder(const Network& network, const Recording& recording,
                           const RateSimulation& simulation, ResultFile& file,
                           const Communicator& communicator, Warn warn)
    : network_(network),
      recording_(recording),
      simulation_(simulation),
      communicator_(communicator),
      warn_(std::move(warn)),
      sums_(network.dimensions()),
      field_(simulation.local().size()) {
  const RateNetwork& description = *network.rates;
  const Range local = simulation.local();
  const size_t dimensions = network.dimensions();
  kernels_.resize(local.size() * dimensions);
  for (size_t i = 0; i < local.size(); ++i) {
    if (dimensions > 0)
      description.kernel(local.first + i, std::span(kernels_).subspan(i * dimensions, dimensions));
    if (dimensions == 0)
      total_response_ += response_.emplace_back(description.response(local.first + i));
  }
  communicator.sum({&total_response_, 1});
  if (!recording.signals) return;
  const size_t samples = network.timing.steps / recording.every;
  time_ = &file.stream<double>("rates/time", {"ms", {}, samples});
  rates_ = &file.stream<double>("rates/neurons", {"1", description.size, samples}, local);
  if (dimensions > 0) signals_.emplace(file, network, recording.every);
  if (dimensions == 0) losses_ = &file.stream<double>("rates/loss", {"1", {}, samples});
}

void RateRecorder::observe() {
  const bool is_sample = recording_.signals && simulation_.steps_done() % recording_.every == 0;
  if (is_sample) {
    time_->push(in_ms(network_.timing, simulation_.steps_done()));
    rates_->push_row(simulation_.rates());
  }
  network_.dimensions() > 0 ? measure_error(is_sample) : measure_loss(is_sample);
}

void RateRecorder::measure_error(bool is_sample) {
  Vector estimate(network_.dimensions());
  for (size_t i = 0; i < simulation_.rates().size(); ++i) {
    add(estimate, VectorView(kernels_).subspan(i * estimate.size(), estimate.size()),
        simulation_.rates()[i]);
  }
  communicator_.sum(estimate);
  if (is_sample) signals_->push(simulation_.steps_done(), simulation_.signals(), estimate);
  if (simulation_.steps_done() <= recording_.measure_from) return;
  sums_.add_step(simulation_.signals().target(), estimate);
}

// The L1 distance from the stationary rates, over that between rest and the response (§E).
void RateRecorder::measure_loss(bool is_sample) {
  const bool on = simulation_.is_stimulated();
  const VectorView rates = simulation_.rates();
  std::array<double, 2> sums{0, simulation_.synaptic_cost()};
  for (size_t i = 0; i < rates.size(); ++i) sums[0] += std::abs(rates[i] - (on ? response_[i] : 0));
  communicator_.sum(sums);
  const double loss = sums[0] / total_response_;
  if (is_sample) losses_->push(loss);
  if (simulation_.steps_done() > recording_.measure_from) summed_loss_ += loss;
  if (on) {
    constexpr double level = 1 / std::numbers::e;
    const auto since = static_cast<double>(simulation_.steps_done() - network_.rates->input.start);
    if (loss > level) response_steps_ = NAN;
    if (loss <= level && loss_ > level) response_steps_ = since - (level - loss) / (loss_ - loss);
    loss_ = loss;
    cost_ = sums[1];
    field_.assign(rates.begin(), rates.end());
  }
  ran_away_ = loss > 1e6;
  if (ran_away_) {
    warn_(
        fmt::format("the activity runs away, and the run ends at {:.6g} s; lower balance or "
                    "adaptation, or shorten dt",
                    network_.timing.time(simulation_.steps_done())));
  }
}

void RateRecorder::save_or_restore(Archive& archive) {
  archive.transfer_numbers("measures", sums_.squared_error, sums_.squared_target, cost_, loss_,
                           summed_loss_, response_steps_, ran_away_);
  sums_.save_or_restore_error(archive, "summed_error");
  archive.transfer_share("field", field_.data(), simulation_.local(), network_.rates->size);
}

Vector RateRecorder::gathered(VectorView mine) const {
  const size_t size = network_.rates->size;
  const size_t each = std::max<size_t>(network_.dimensions(), 1);
  std::vector<size_t> lengths;
  for (size_t rank = 0; rank < communicator_.size(); ++rank)
    lengths.push_back(each * share_of(size, rank, communicator_.size()).size());
  Vector all(size * each);
  communicator_.all_gather(mine, lengths, all);
  return all;
}

void RateRecorder::finish(Findings& findings) {
  Attributes& summary = findings.summary;
  const uint64_t steps =
      simulation_.steps_done() - std::min(recording_.measure_from, simulation_.steps_done());
  summary.emplace_back("synapses", static_cast<uint64_t>(simulation_.synapses()));
  if (network_.dimensions() > 0) {
    sums_.summarise(steps, summary);
    if (recording_.kernels)
      findings.tables.push_back(
          {"network/neurons/kernels", "1", gathered(kernels_), network_.dimensions()});
    return;
  }
  summary.insert(summary.end(), {{"response_time", response_steps_ * in_ms(network_.timing, 1)},
                                 {"integrated_loss", summed_loss_ / static_cast<double>(steps)},
                                 {"synaptic_cost", cost_}});
  findings.tables.push_back({"field/rates", "1", gathered(field_)});
  findings.tables.push_back({"field/theory", "1", gathered(response_)});
  if (ran_away_) findings.warnings.emplace_back("runaway");
}

}  // namespace tightrope
