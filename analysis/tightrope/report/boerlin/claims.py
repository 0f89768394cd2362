"""The claims in Figs. 1 to 7 of Boerlin, Machens and Denève (2013)."""

from __future__ import annotations

from functools import partial

from tightrope.report.boerlin import firing, population, tracking, tuning
from tightrope.report.claims import Claim, Source, Study

_TWO_SEEDS = ("--seed", "1..2")
_PSP = Study("boerlin-psp")
_EXAMPLES = Study("boerlin-examples")
_TUNING = Study("boerlin-tuning", _TWO_SEEDS)
_PERSISTENT = Study("boerlin-persistent", _TWO_SEEDS)
_TRIALS = Study("boerlin-trials", _TWO_SEEDS)
_LATE_SPIKE = Study("boerlin-late-spike")
_MEMBRANES = Study("boerlin-membranes")
_REACHES = Study("boerlin-reaches", _TWO_SEEDS)
_SIZE = Study("boerlin-size", _TWO_SEEDS)
_COUPLING = Study("boerlin-coupling", (*_TWO_SEEDS, "--duration", "120s"))
_SILENCING = Study("boerlin-silencing")

_TRACKS = f"The median relative error is under {tracking.TRACKED}"


def _example(figure: str, series: str, system: str) -> Claim:
    return Claim(
        figure,
        f"The network follows {system}.",
        "Estimate and target lie on each other",
        f"{_TRACKS}.",
        (_EXAMPLES,),
        partial(tracking.tracking, series),
    )


def _irregularity(figure: str, series: str) -> Claim:
    return Claim(
        figure,
        f"The {series} integrator fires like a Poisson process while it holds a value.",
        "CV, CV2 and Fano factor lie narrowly around 1",
        "Each one's mean over the neurons above 1 Hz is within 0.2 of 1, since the paper calls "
        "0.82 close to Poisson.",
        (_PERSISTENT, _TRIALS),
        partial(firing.irregularity, series),
    )


def _coupling(sign: int, statement: str) -> Claim:
    return Claim(
        "Fig. 7F",
        f"A GLM of ten neurons finds that {statement}.",
        "The filters have the shape of the PSPs",
        "The mean filter has the PSP's first sign within 1 ms, and the other from 10 to 100 ms.",
        (_COUPLING,),
        partial(population.coupling, sign),
    )


SOURCE = Source(
    "Boerlin, Machens and Denève 2013, Predictive coding of dynamical variables",
    [
        Claim(
            "Fig. 1B",
            "Like neurons' PSPs are biphasic in an integrator, and inhibitory in a leaky one.",
            "Eq. 18; the integrator's has no net area",
            "Both are within 0.02·Γ² of eq. 18, the first has a net area under 1%, and the second "
            "is never positive.",
            (_PSP,),
            tracking.postsynaptic_potentials,
        ),
        Claim(
            "Fig. 1C",
            "The integrator follows a noisy stimulus, and holds its value without input.",
            "The estimate lies on the target, and the rate persists",
            f"{_TRACKS}, and the rate changes by under 10% in the hold.",
            (_EXAMPLES,),
            tracking.integrator,
        ),
        Claim(
            "Fig. 1D",
            "With λs = 100/s the network tracks the stimulus, with transient responses.",
            "A transient, a lower sustained rate, and no persistence",
            f"{_TRACKS}; the first 10 ms have over 1.5 times the sustained rate, and under 5% of "
            "it persists.",
            (_EXAMPLES,),
            tracking.leaky_integrator,
        ),
        Claim(
            "Fig. 2A",
            "In the homogeneous integrator, tuning to x is rectified and linear.",
            "Eq. 43 on one side of 0, and silence on the other",
            "Each pool's mean rate is within 0.5 Hz of that, from x = −20 to 20.",
            (_TUNING,),
            tuning.homogeneous_tuning,
        ),
        Claim(
            "Fig. 2B",
            "In the inhomogeneous integrator it is too, with a gain for each neuron.",
            "Rectified lines with different gains",
            "Of the neurons that reach 5 Hz, the median R² is over 0.8, and the gains' quartiles "
            "differ by over 30%.",
            (_TUNING,),
            tuning.inhomogeneous_tuning,
        ),
        _irregularity("Fig. 2C", "inhomogeneous"),
        _irregularity("Fig. 2, text", "homogeneous"),
        Claim(
            "Fig. 2, text",
            "Noise correlations are extremely small.",
            "At most 0.001",
            "In both integrators, the mean over like pairs is at most 0.001 in size.",
            (_TRIALS,),
            firing.noise_correlations,
        ),
        Claim(
            "Fig. 2D",
            "The mean correlogram shows a fast oscillation of the population.",
            "A period of 1 ms, at 5 Hz a neuron",
            "The shortest lag is under half of chance, and the highest peak is over 1.1 times "
            "chance and between 0.5 and 1.5 ms.",
            (_PERSISTENT,),
            firing.oscillation,
        ),
        Claim(
            "Fig. 3",
            "In the deterministic network, one spike that is 1 ms late reorders the later ones.",
            "Wholly reshuffled spikes, and the same estimate",
            "All earlier spikes are the same; after 2.2 s under 20% recur within 1 ms; the mean "
            "estimate moves by under 5%.",
            (_LATE_SPIKE,),
            tracking.late_spike,
        ),
        Claim(
            "Fig. 4",
            "Like neurons have correlated voltages, and yet fire asynchronously.",
            "Highly correlated voltages",
            "In both integrators the most alike of 20 neurons have r over 0.5, and the counts of "
            "the 20 in 5 ms have a mean r under 0.05 in size.",
            (_MEMBRANES,),
            firing.voltages,
        ),
        _example("Fig. 5A", "arm", "an arm's position and velocity from the forces on it"),
        Claim(
            "Fig. 5B",
            "Tuning to the arm's direction is bell-shaped, with a gain that grows with speed.",
            "Bells about the kernel's direction, at 0.2, 0.5 and 1 m/s",
            "The mean curve falls steadily to both sides of the kernel's direction, its peak "
            "grows with speed, and the median neuron prefers a direction within 30° of it.",
            (_REACHES,),
            tuning.direction_tuning,
        ),
        Claim(
            "Fig. 5C, D",
            "The arm's starting place raises some neurons' curves and lowers those of others.",
            "Monotonic changes over three places",
            "In over 80% of the neurons that reach 5 Hz, the change from the first place to the "
            "last has the sign of the kernel.",
            (_REACHES,),
            tuning.position_tuning,
        ),
        _example("Fig. 6A", "differentiator", "a leaky differentiator"),
        _example("Fig. 6B", "oscillator", "a damped oscillator"),
        Claim(
            "Fig. 6, text",
            "Those two networks fire much like Poisson processes.",
            "CV2 of 0.82 and 1.1",
            "Each is within 0.15 of the published value.",
            (_EXAMPLES,),
            firing.fast_system_cv2,
        ),
        Claim(
            "Fig. 7A",
            "Excitation and inhibition balance, over the stimulus and within one interval.",
            "Tightly correlated on both time scales",
            "In the inhomogeneous integrator the net current is under 5% of the total, and r is "
            "over 0.8 across the run and over 0.5 within 50 ms.",
            (_MEMBRANES,),
            firing.balance,
        ),
        Claim(
            "Fig. 7B, C",
            "Poisson neurons with the same rates and slow connections do far worse.",
            "Strongly degraded, at roughly the same rates",
            "The error is over ten times as large, at a rate within 25%.",
            (_EXAMPLES,),
            tracking.poisson_control,
        ),
        Claim(
            "Fig. 7, eqs. 45 and 49",
            "The error falls as 1/N, and that of Poisson neurons as 1/√N.",
            "Slopes of −1 and −0.5",
            "Each slope is within 0.05 of that, for the tracker from N = 25 to 6,400.",
            (_SIZE,),
            tracking.error_laws,
        ),
        Claim(
            "Fig. 7D, E",
            "Spike trains from different trials decode far worse than simultaneous ones.",
            "Strongly degraded, with an error that falls as 1/√K",
            "A shuffle of all active neurons raises the error over threefold, and its slope is "
            "within 0.05 of −0.5.",
            (_TRIALS,),
            population.shuffling,
        ),
        Claim(
            "Fig. 7E",
            "The shuffled error is that of K independent Poisson neurons.",
            "A perfect match",
            "Their ratio is within 10% of 1, on average over K.",
            (_TRIALS,),
            population.poisson_prediction,
        ),
        Claim(
            "Fig. 7E, text",
            "Shared sensory noise makes the error saturate with N, and the neurons' own does not.",
            "Saturation only with shared noise",
            "The fitted floor is within 25% of σs/√(2λs), and under 5% of it without that noise.",
            (_SIZE,),
            tracking.sensory_noise,
        ),
        _coupling(1, "like neurons inhibit each other at once, and excite each other later"),
        _coupling(-1, "opposite neurons do the reverse"),
        Claim(
            "Fig. 7G",
            "Silencing half of the active neurons leaves the estimate as it is.",
            "Essentially no effect, while the others fire more",
            "The error is within 20% of the control's, and the others' rate within 10% of double.",
            (_SILENCING,),
            tracking.silencing,
        ),
    ],
)
