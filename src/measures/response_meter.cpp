// Measures how a rate network without a target signal responds to its point input (Züge et al.
// 2025, §E). It ends the run if the activity runs away.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "record/recorder.hpp"

namespace tightrope {
namespace {

constexpr double kRunawayLoss = 1e6;

class ResponseMeter final : public Recorder {
 public:
  ResponseMeter(const RecorderContext& context, bool records_loss)
      : simulation_(*context.rates),
        network_(context.network),
        sampling_(context.sampling),
        communicator_(context.communicator),
        warn_(context.warn),
        field_(simulation_.local().size()) {
    for (size_t i = simulation_.local().first; i < simulation_.local().end; ++i)
      total_response_ += response_.emplace_back(network_.rates->response(i));
    communicator_.sum({&total_response_, 1});
    if (records_loss && context.file != nullptr)
      losses_ = &context.file->stream<double>("rates/loss",
                                              {"1", {}, network_.timing.steps / sampling_.every});
  }

  // The loss is the L1 distance of the rates from their stationary values, which are 0 while the
  // input is off. It is divided by the summed stationary response, so it is 1 for a network at rest
  // when the input comes on.
  void observe() override {
    const uint64_t done = simulation_.steps_done();
    const bool stimulated = simulation_.is_stimulated();
    const VectorView rates = simulation_.rates();
    std::array<double, 2> sums{0, simulation_.synaptic_cost()};
    for (size_t i = 0; i < rates.size(); ++i)
      sums[0] += std::abs(rates[i] - (stimulated ? response_[i] : 0));
    communicator_.sum(sums);
    const double loss = sums[0] / total_response_;
    if (losses_ != nullptr && done % sampling_.every == 0) losses_->push(loss);
    if (done > sampling_.measure_from) summed_loss_ += loss;
    if (stimulated) {
      follow_response_time(loss);
      cost_ = sums[1];
      field_.assign(rates.begin(), rates.end());
    }
    ran_away_ = loss > kRunawayLoss;
    if (ran_away_) {
      warn_(fmt::format("the activity runs away, and the run ends at {:.6g} s; {}",
                        network_.timing.time(done), network_.advice.runaway));
    }
  }

  bool may_stop_run() const override { return true; }
  bool wants_to_stop() const override { return ran_away_; }

  // Format version 1 gives the first two numbers of the checkpoint item "measures" to the rate
  // accuracy meter, which never runs together with this one.
  void save_or_restore(Archive& archive) override {
    double unused = 0;
    archive.transfer_numbers("measures", unused, unused, cost_, loss_, summed_loss_,
                             response_steps_, ran_away_);
    archive.transfer_share("field", field_.data(), simulation_.local(), network_.rates->size);
  }

  void finish(Findings& findings) override {
    const uint64_t done = simulation_.steps_done();
    const auto measured = static_cast<double>(done - std::min(sampling_.measure_from, done));
    findings.highlight("response_time", response_steps_ * in_ms(network_.timing, 1), " ms");
    findings.summary.insert(findings.summary.end(), {{"integrated_loss", summed_loss_ / measured},
                                                     {"synaptic_cost", cost_}});
    findings.writers.emplace_back([this](const hdf5::Group& root) {
      const size_t size = network_.rates->size;
      root.store_share<double>("field/rates", "1", field_, simulation_.local(), size);
      root.store_share<double>("field/theory", "1", response_, simulation_.local(), size);
    });
    if (ran_away_) findings.warnings.emplace_back("runaway");
  }

 private:
  // The response time is when the loss last fell below 1/e, interpolated between two steps.
  void follow_response_time(double loss) {
    constexpr double level = 1 / std::numbers::e;
    const auto since = static_cast<double>(simulation_.steps_done() - network_.rates->input.start);
    if (loss > level) response_steps_ = NAN;
    if (loss <= level && loss_ > level) response_steps_ = since - (level - loss) / (loss_ - loss);
    loss_ = loss;
  }

  const RateSimulation& simulation_;
  const Network& network_;
  Sampling sampling_;
  Communicator communicator_;
  Warn warn_;
  Stream<double>* losses_ = nullptr;
  Vector response_;  // the stationary response of the local neurons to the point input
  double total_response_ = 0;

  // The rates, the synaptic cost and the loss in the last step that had the input on.
  Vector field_;
  double cost_ = 0;
  double loss_ = 1;

  double summed_loss_ = 0;
  double response_steps_ = NAN;  // the response time in steps; NaN while the loss is above 1/e
  bool ran_away_ = false;
};

RecorderPlan plan_response(const Settings& settings, const Network& network) {
  if (!network.rates || network.dimensions() > 0) return {};
  const bool records_loss = is_recorded(settings["record.signals"]);
  const double two_fields = 16 * static_cast<double>(network.neurons());
  return {[records_loss](const RecorderContext& context, Recorders& recorders) {
            recorders.push_back(std::make_unique<ResponseMeter>(context, records_loss));
          },
          {.memory_over_ranks = two_fields, .file_once = two_fields}};
}

}  // namespace

RecorderKind response_meter() { return {{}, plan_response}; }

}  // namespace tightrope
