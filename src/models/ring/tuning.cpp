// Scales a ring's excitation, and searches for the factor that gives a wanted field size.
#include "models/ring/tuning.hpp"

#include <fmt/format.h>

#include "core/errors.hpp"

namespace tightrope {
namespace {

constexpr int kMostTries = 14;

Values with(Values values, const std::string& key, double number) {
  values.push_back({key, fmt::format("{:.7g}", number), "tune"});
  return values;
}

}  // namespace

Values with_scaled_excitation(Values values, const Settings& settings, const RingWeights& weights,
                              double factor) {
  const bool inhibited = has_inhibition(settings);
  values = with(with(values, "drive.background", weights.background), "drive.stimulus",
                weights.stimulus);
  if (inhibited)
    values = with(with(with(values, "weights.ie", weights.ie), "weights.ei", weights.ei),
                  "weights.ii", weights.ii);
  if (!is_homogeneous(settings)) {
    const auto raised = [&](double excitation, double inhibition) {
      return excitation + (factor - 1) * (excitation + (inhibited ? inhibition : 0));
    };
    if (!settings["weights.ee-across"].is("auto"))
      values = with(values, "weights.ee-across", raised(weights.ee_across, weights.ei_across));
    return with(values, "weights.ee", raised(weights.ee, weights.ei));
  }
  values =
      with(with(values, "weights.ee", weights.ee), "weights.ee-across", factor * weights.ee_across);
  return inhibited ? with(values, "weights.ie-across", factor * weights.ie_across) : values;
}

// Near instability, 1/(n − 1)² for the field size n falls about linearly with the weight. Once the
// wanted size is bracketed, the next factor is therefore interpolated in that quantity, which is 0
// for a runaway. Until then the factor changes by at most 10% at each attempt.
double search_excitation(const std::function<double(double)>& size_at, double wanted,
                         double tolerance) {
  const auto inverse_square_width = [](double size) {
    return 1 / std::pow(std::max(size - 1, 0.1), 2);
  };
  // The factor and size of the last attempt that was too narrow, and of the last that was too wide.
  std::array<std::optional<std::pair<double, double>>, 2> sides;
  double factor = 1;
  double nearest = kInfinity;
  for (int attempt = 0; attempt < kMostTries; ++attempt) {
    const double size = size_at(factor);
    if (std::abs(size - wanted) <= tolerance) return factor;
    if (std::abs(size - wanted) < std::abs(nearest - wanted)) nearest = size;
    sides[size > wanted ? 1 : 0] = {factor, size};
    if (sides[0] && sides[1]) {
      const double low = inverse_square_width(sides[0]->second);
      const double share =
          (low - inverse_square_width(wanted)) / (low - inverse_square_width(sides[1]->second));
      factor = std::lerp(sides[0]->first, sides[1]->first, std::clamp(share, 0.1, 0.9));
    } else {
      factor *= 1 + std::clamp((1 + attempt / 2.0) *
                                   (inverse_square_width(size) - inverse_square_width(wanted)),
                               -0.1, 0.1);
    }
  }
  throw RunError(fmt::format(
      "the nearest field size in {} tries is {:.3g}; raise population-size, duration or tolerance",
      kMostTries, nearest));
}

std::string describe_theory(const Settings& settings, const RingWeights& weights) {
  const Lif lif = read_lif(settings);
  const double peak = settings["peak-rate"].number();
  const Rectifier fit = lif.linearised(peak);
  std::string text = "# The transfer function (eq. S65), in mV: Hz\n#";
  for (int k = 0; k <= 6; ++k) {
    const double drive = std::lerp(lif.reset, lif.drive_for(peak), k / 6.0);
    text += fmt::format("  {:.3g}: {:.4g}", drive, lif.rate(drive));
  }
  text += fmt::format("\n# Its threshold-linear fit: mu0 = {:.5g} mV, g = {:.5g} Hz/mV\n",
                      fit.rheobase, fit.gain);
  return text + fmt::format(
                    "# Weights and drives, {}: J_EE = {:.6g} mV, across = {:.6g} mV, "
                    "I_off = {:.6g} mV, I_on = {:.6g} mV\n",
                    weights.origin, weights.ee, weights.ee_across, weights.background,
                    weights.stimulus);
}

}  // namespace tightrope
