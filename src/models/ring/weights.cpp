// The published and the analytical weights of the spiking rings, and the keys that override them.
#include "models/ring/weights.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace tightrope {
namespace {

/// The values in mV that Züge et al. tuned by simulation, for their neuron and a peak of 150 Hz.
struct Tuned {
  double field_size;
  double stimulus;    // I_on
  double alone;       // J_EE without inhibition
  double balanced;    // J_EE with inhibition
  double inhibition;  // J_EI
};

constexpr std::array<Tuned, 5> kTuned{{{3, 22.532623, 2.412501, 2.895002, -0.4825},
                                       {5, 14.989764, 3.073721, 3.995838, -0.922116},
                                       {7, 11.974645, 3.215063, 5.144101, -1.948328},
                                       {9, 10.399853, 3.260797, 5.869434, -2.639941},
                                       {11, 9.438662, 3.279057, 5.902302, -2.654724}}};

std::optional<RingWeights> published_weights(const Settings& settings, double field_size) {
  const Lif lif = read_lif(settings);
  const bool homogeneous = is_homogeneous(settings);
  const bool inhibited = has_inhibition(settings);
  const bool their_neuron = lif.tau == 0.02 && lif.threshold == 10 && lif.reset == 0 &&
                            lif.refractory == 0 && lif.noise == (homogeneous ? 0 : 2) &&
                            lif.noise_weight == (homogeneous ? 0.5 : 0);
  if (!their_neuron || settings["peak-rate"].number() != 150) return std::nullopt;
  if (homogeneous) {
    if (field_size != 11) return std::nullopt;
    if (!inhibited) return RingWeights{"published", 6.046207, 9.81916, 3.185938, 3.266739};
    return RingWeights{"published", 6.182117, 12.29044,  3.185938, 5.172006,
                       3.185938,    5.172006, -3.982422, 0,        -3.982422};
  }
  const auto* row = std::ranges::find(kTuned, field_size, &Tuned::field_size);
  if (row == kTuned.end()) return std::nullopt;
  if (!inhibited) return RingWeights{"published", 5.5216, row->stimulus, row->alone, row->alone};
  return RingWeights{"published", 5.5216, row->stimulus,   row->balanced,  row->balanced,
                     9.85787,     0,      row->inhibition, row->inhibition};
}

RingWeights analytical_weights(const Settings& settings, double field_size) {
  const Lif lif = read_lif(settings);
  const double peak = settings["peak-rate"].positive();
  const Rectifier neuron = lif.linearised(peak);
  // At this summed weight, a change in the source's rate changes the target's rate by as much.
  const double critical = 1 / (neuron.gain * lif.tau);
  if (is_homogeneous(settings)) {
    const double within = critical / 3;  // eq. S93
    // An I synapse is 5 times as strong as an E synapse, and there are a quarter as many of them.
    const double inhibition = has_inhibition(settings) ? -1.25 * within : 0;
    const RingTuning tuned = tune_across(neuron, lif.tau, field_size, peak, within + inhibition);
    return {"analytical", tuned.background, tuned.stimulus, within, tuned.across,
            within,       tuned.across,     inhibition,     0,      inhibition};
  }
  const RingTuning tuned = tune_uniform(neuron, lif.tau, field_size, peak);
  // Excitation is scaled up, and inhibition cancels the increase (eqs. S78 to S81).
  const double scale = has_inhibition(settings) ? settings["balance"].positive() : 1;
  if (scale < 1) settings["balance"].refuse("must be 1 or more");
  const double inhibition = (1 - scale) * tuned.within;
  return {"analytical",
          tuned.background,
          tuned.stimulus,
          scale * tuned.within,
          scale * tuned.across,
          critical,
          0,
          inhibition,
          inhibition};
}

}  // namespace

Keys ring_tuning_keys() {
  return {
      {"field-size", "9", "n: the wanted field is gamma^distance with gamma = exp(-2/(n - 1))"},
      {"peak-rate", "150", "wanted in the stimulated feature, in Hz"},
      {"coupling", "uniform",
       "uniform (section K), or homogeneous for fixed weights within a feature (section M)"},
      {"inhibition", "false", "whether each feature has I neurons"},
      {"tuning", "auto", "analytical, or auto for the published values where there are some"},
      {"balance", "1.5", "s: the analytical tuning with inhibition scales J_EE by it"},
      {"tau", "20ms", "of the membrane"},
      {"threshold", "10", "in mV"},
      {"reset", "0", "in mV"},
      {"refractory", "0ms", "a whole number of steps"},
      {"noise", "2", "sigma, in mV"},
      {"noise-weight", "0", "w_FF in mV, which adds w_FF*drive/2 to sigma squared"},
      {"drive.background", "auto", "I_off, in mV"},
      {"drive.stimulus", "auto", "I_on, in mV"},
      {"weights.ee", "auto", "J_EE within a feature, in mV"},
      {"weights.ee-across", "auto", "from each neighbour; in a uniform ring it follows weights.ee"},
      {"weights.ie", "auto", "onto I from E, within a feature"},
      {"weights.ie-across", "auto", "from each neighbour"},
      {"weights.ei", "auto", "onto E from I, within a feature; negative"},
      {"weights.ei-across", "auto", "from each neighbour; in a uniform ring it follows weights.ei"},
      {"weights.ii", "auto", "within a feature; negative"},
  };
}

bool is_homogeneous(const Settings& settings) {
  return settings["coupling"].choice({"uniform", "homogeneous"}) == 1;
}

bool has_inhibition(const Settings& settings) { return settings["inhibition"].boolean(); }

Lif read_lif(const Settings& settings) {
  const Lif lif{settings["tau"].positive_seconds(), settings["threshold"].number(),
                settings["reset"].number(),         settings["refractory"].seconds(),
                settings["noise"].non_negative(),   settings["noise-weight"].non_negative()};
  if (lif.reset >= lif.threshold) settings["reset"].refuse("must lie below threshold; lower it");
  const double peak = settings["peak-rate"].positive();
  if (peak * lif.refractory >= 0.99 || peak > 1e6)
    settings["peak-rate"].refuse("is out of a neuron's reach; lower it, or shorten refractory");
  return lif;
}

RingWeights read_ring_weights(const Settings& settings) {
  const double field_size = settings["field-size"].number();
  if (field_size < 1) settings["field-size"].refuse("must be 1 or more");
  const auto published = settings["tuning"].choice({"auto", "analytical"}) == 0
                             ? published_weights(settings, field_size)
                             : std::nullopt;
  RingWeights weights = published ? *published : analytical_weights(settings, field_size);

  bool changed = false;
  const auto take = [&](std::string_view key, double& weight, int sign) {
    if (settings[key].is("auto")) return;
    weight = settings[key].number();
    changed = true;
    if (sign * weight < 0)
      settings[key].refuse(sign > 0 ? "an E weight is 0 or more" : "an I weight is 0 or less");
  };
  take("drive.background", weights.background, 0);
  take("drive.stimulus", weights.stimulus, 0);
  take("weights.ee", weights.ee, 1);
  if (!is_homogeneous(settings)) weights.ee_across = weights.ee;
  take("weights.ee-across", weights.ee_across, 1);
  if (has_inhibition(settings)) {
    take("weights.ie", weights.ie, 1);
    take("weights.ie-across", weights.ie_across, 1);
    take("weights.ei", weights.ei, -1);
    if (!is_homogeneous(settings)) weights.ei_across = weights.ei;
    take("weights.ei-across", weights.ei_across, -1);
    take("weights.ii", weights.ii, -1);
  }
  if (changed) weights.origin += " and given";
  return weights;
}

}  // namespace tightrope
