#include "record/signal_streams.hpp"

namespace tightrope {
namespace {

class SignalRecorder final : public Recorder {
 public:
  SignalRecorder(ResultFile& file, const Network& network, uint64_t every)
      : every_(every), streams_(file, network, every) {
    for (size_t p = 1; p < network.populations.size(); ++p) {
      others_.push_back(&file.stream<double>("signals/estimate_" + network.populations[p].name,
                                             streams_.layout()));
    }
  }

  void observe(const Simulation& simulation) override {
    if (simulation.steps_done() % every_ != 0) return;
    const Signals& signals = simulation.signals();
    streams_.push(simulation.steps_done(), signals, signals.estimate());
    for (size_t k = 0; k < others_.size(); ++k) others_[k]->push_row(signals.estimate(k + 1));
  }

 private:
  uint64_t every_;
  SignalStreams streams_;
  std::vector<Stream<double>*> others_;  // the readouts of further populations
};

}  // namespace

std::unique_ptr<Recorder> signal_recorder(ResultFile& file, const Network& network,
                                          uint64_t every) {
  return std::make_unique<SignalRecorder>(file, network, every);
}

}  // namespace tightrope
