"""The claims of Züge et al. (2025), S1 Appendix."""

from __future__ import annotations

from tightrope.report.claims import Claim, Source, Study
from tightrope.report.zuege import rates, spiking


def _study(name: str, quick: str) -> tuple[Study]:
    return (Study(name, tuple(quick.split())),)


_RATES = (
    Claim(
        "Fig. A",
        "Adaptation speeds up the rate ring, wider fields want more of it, and critical balance "
        "without adaptation is fastest.",
        "loss 0.413 without adaptation; best τ_SFA 0.87 τ",
        "The loss is within 0.001 and τ_SFA within 0.01 τ; the best strength rises with the field "
        "size; the least loss of the grid lies at a = 0 and the critical balance.",
        (Study("rate-adaptation"),),
        rates.adaptation_speedup,
    ),
    Claim(
        "Fig. B",
        "The loss of the balanced ring decays as the Lambert function says, and fastest at the "
        "critical balance.",
        "critical balance 0.95594; decay time 2.219 τ by eq. S46",
        "The critical balance agrees in all digits, and every measured decay rate is within 5% of "
        "eq. S41.",
        (Study("rate-balance"),),
        rates.critical_balance,
    ),
    Claim(
        "Fig. C",
        "A network that starts from rest responds more slowly than the slowest eigenmode, as "
        "eq. S29 predicts.",
        "the curves of the network and of eq. S29 overlap",
        "The loss stays within 0.01 of eq. S29, and the response time exceeds the eigenmode's.",
        (Study("rate-balance"),),
        rates.onset,
    ),
    Claim(
        "Fig. D",
        "Leaky inhibition is a little slower than delayed inhibition, and scales like it from a "
        "narrow to a wide field.",
        "100-fold without balance, about 10-fold with it",
        "The factors are 95 to 105 without balance and 7 to 14 with each kind, and leaky "
        "inhibition takes 1 to 2 times as long as delayed.",
        (Study("rate-inhibition"),),
        rates.leaky_inhibition,
    ),
)

_SPIKING = (
    Claim(
        "Fig. E",
        "A finer time step widens the field of a spiking ring, the more the closer it is to "
        "instability.",
        "below 0.01 ms, no strong change up to n = 7 and a mild one at 11",
        "The widest analytical ring widens with each finer step. From 0.01 ms to the finest step, "
        "tuned rings up to n = 7 change by less than 1, and n = 11 widens by more than they do "
        "without running away.",
        _study("ring-step", "--population-size 250 --in-degree 200 --dt 0.1ms,0.01ms,0.002ms"),
        spiking.time_step,
    ),
    Claim(
        "Fig. F",
        "The rate of one excitatory population depends on the time step, the more the closer it is "
        "to instability.",
        "very different rates at s = 0.99",
        "At the strongest drive the coarsest step gives a lower rate than the finest, by a share "
        "that rises with the weight.",
        _study("ring-single", "--drive.stimulus 6,15 --duration 1s"),
        spiking.single_population,
    ),
    Claim(
        "Fig. G",
        "The wider the field, the more its size depends on J_EE, up to instability.",
        "the slope rises with n; wide rings run away within 105%",
        "The slope between 99 and 101% rises with each field size, where a runaway makes it "
        "infinite. The widest ring runs away by 105%, and the narrowest does not.",
        _study("ring-weight", "--population-size 250 --in-degree 200 --duration 0.5s"),
        spiking.weight_sensitivity,
    ),
    Claim(
        "Fig. H",
        "Small rings with random in-degrees and Poisson input keep their fields, and wide fields "
        "grow beyond the target.",
        "stable and close to the target up to n = 11; wider at 9 and 11",
        "No ring runs away. The median size is within 1 of the target up to n = 7, and above it "
        "at 9 and 11.",
        _study("ring-fluctuations", "--field-size 5,9,11 --seed 1..3"),
        spiking.fluctuations,
    ),
    Claim(
        "Fig. Ib",
        "A neuron's transfer function is nearly threshold-linear, alone and in a balanced "
        "population.",
        "μ₀ = 6.05 mV, g = 5.23 Hz/mV; μ₀ = 6.18 mV, g = 4.85 Hz/mV",
        "All four fitted values are within 5%.",
        _study("ring-transfer", "--population-size 500"),
        spiking.transfer_function,
    ),
    Claim(
        "Fig. Ic-e",
        "The homogeneous ring of size 11 responds faster with inhibition than without.",
        "faster with inhibition; sizes 11.45 and 11.73 in the authors' simulations",
        "The mean response time is shorter with inhibition, and both mean sizes are within 1.",
        _study(
            "ring-homogeneous-response",
            "--field-size 11 --seed 1 --population-size 1000 --in-degree 200 --duration 0.65s",
        ),
        spiking.homogeneous_response,
    ),
)

SOURCE = Source("Züge et al. 2025, Cooperative coding, S1 Appendix", (*_RATES, *_SPIKING))
