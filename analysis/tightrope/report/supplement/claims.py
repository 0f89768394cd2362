"""The claims of Text S1, the supplement of Boerlin, Machens and Denève (2013).

It shows examples and gives few numbers. So the criteria put numbers on its words: "tracks" is a
relative error under 0.1, and "ping-pong" is when most spikes only cancel others.
"""

from __future__ import annotations

from functools import partial

from tightrope.report.claims import Claim, Source, Study
from tightrope.report.supplement import dale, perturbations, small_networks, theory

_SMALL = (Study("supplement-toys", ("--seed", "1..7")),)
_DALE = (Study("supplement-dale", ("--seed", "1..3")),)
_DIMENSIONS = (Study("dale-dimensions", ("--seed", "1..2", "--dimensions", "1,30")),)
_FAILURES = (Study("supplement-failures", ("--seed", "1..7")),)
_NOISE = (Study("supplement-weight-noise", ("--seed", "1..5")),)
_THEORY = (Study("supplement-theory"),)

_LIKE_UNSEPARATED = (
    "The same performance and about as many E spikes, with an I spike for each.",
    "The median error is under twice the unseparated network's, and both ratios of spike counts "
    "lie within a factor of 1.5 of 1.",
)

_CLAIMS = [
    Claim(
        "Fig. 1A",
        "Two opposite neurons play ping-pong, and a linear cost stops them.",
        "Both fire at the maximal rate; with the cost only the positive one fires.",
        "In the median seed most spikes cancel without the cost, and the negative neuron is "
        "silent with it.",
        _SMALL,
        small_networks.ping_pong,
    ),
    Claim(
        "Fig. 1B",
        "The smaller of two kernels fires every spike, unless there is a quadratic cost.",
        "With kernels 0.9 and 1.1 the larger never fires; with μ = 0.1 it does.",
        "In the median seed the larger fires no spike without the cost, and over 10% with it.",
        _SMALL,
        small_networks.smallest_kernel,
    ),
    Claim(
        "Fig. 1C",
        "Failures start a ping-pong among four neurons in spite of the costs.",
        "Needlessly high rates, while x is still tracked.",
        "In the median seed most spikes cancel with failures and not without, and the relative "
        "error is under 0.1. The costs and the share of failures are those of Fig. 5B.",
        _SMALL,
        small_networks.failures_start_ping_pong,
    ),
    Claim(
        "Fig. 3A",
        "Four pools that obey Dale's law make a leaky integrator (here in one dimension).",
        *_LIKE_UNSEPARATED,
        _DALE,
        partial(dale.like_unseparated, "leaky"),
    ),
    Claim(
        "Fig. 3B",
        "They make a perfect integrator (here in one dimension).",
        *_LIKE_UNSEPARATED,
        _DALE,
        partial(dale.like_unseparated, "integrator"),
    ),
    Claim(
        "Fig. 3A, B",
        "They do so with the main text's kernels of 30 dimensions.",
        "The same performance as without separation.",
        "The integrator's median error is under twice the unseparated network's.",
        _DIMENSIONS,
        dale.in_thirty_dimensions,
    ),
    Claim(
        "Fig. 3C",
        "An inhibitory spike follows each excitatory spike.",
        "It follows systematically.",
        "Most E spikes are followed within two steps, and over twice as many as by chance.",
        _DALE,
        dale.inhibition_follows,
    ),
    Claim(
        "Fig. 3D",
        "Under brief pulses, inhibition matches excitation in cells of like kernels.",
        "IPSCs of matching size, slightly after the EPSCs.",
        "The smoothed currents correlate by over 0.8, at a positive lag within the 4 ms window.",
        _DALE,
        dale.currents_balance,
    ),
    Claim(
        "Fig. 4A, B",
        "With 10% failures the integrator tracks x, but fires very fast.",
        "Precise tracking at very high rates.",
        "The median relative error is under 0.1, at over three times the rate without failures.",
        _FAILURES,
        perturbations.failures_raise_rates,
    ),
    Claim(
        "Fig. 4C",
        "Costs of 0.03 lower those rates, and make the integrator leak.",
        "A time constant of about 4 s.",
        "The rate falls, and the median time constant is within a factor of 2 of that.",
        _FAILURES,
        perturbations.costs_make_it_leak,
    ),
    Claim(
        "Fig. 4D, E",
        "With a baseline rate it tracks x under 20% failures, without ping-pong.",
        "6 Hz a neuron without failures.",
        "Within 10% of 6 Hz. With failures it stays under twice that, and the median relative "
        "error under 0.1.",
        _FAILURES,
        perturbations.baseline_tracks,
    ),
    Claim(
        "Fig. 4F",
        "Error and rate grow with failures, but up to 50% the network beats Poisson neurons.",
        "It largely exceeds a rate model of the same rates.",
        "Both grow, and at every share the median error is under half that of Poisson neurons of "
        "the same rates, and of the Poisson control.",
        _FAILURES,
        perturbations.failures_beat_poisson,
    ),
    Claim(
        "Fig. 5A, B",
        "With a baseline rate, four neurons correct 20% failures without ping-pong.",
        "More spikes, reliable tracking and no ping-pong.",
        "In the median seed it fires more, under half of the spikes cancel, and the relative error "
        "is under 0.1.",
        _SMALL,
        small_networks.baseline_ends_ping_pong,
    ),
    Claim(
        "Fig. 5C",
        "The integrator is robust to noise in its weights.",
        "Robust at 20%, and tolerant of up to 30%.",
        "With 20% noise the median relative error is under 0.1, over a run of 1.5 s.",
        _NOISE,
        perturbations.tolerates_weight_noise,
    ),
    Claim(
        "§3",
        "Larger networks are less sensitive to that noise.",
        "Less and less sensitive.",
        "The median error falls from each size to the next, under the main text's scaling.",
        _NOISE,
        perturbations.size_averages_noise,
    ),
    Claim(
        "§4, eq. S45",
        "One neuron's intervals solve an implicit equation.",
        "An exact result for constant input.",
        "Every interval is within 1% of its root.",
        _THEORY,
        theory.intervals_solve_s45,
    ),
    Claim(
        "§4, eq. S50",
        "At high rates the voltage leak adds a constant to the readout's dynamics.",
        "It adds λV·Γ/2.",
        "At the highest rate the estimate's offset is within half of the predicted one.",
        _THEORY,
        theory.leak_shifts_estimate,
    ),
    Claim(
        "§4, eq. S52",
        "Slow weights that are mistuned by ε give the integrator a time constant.",
        "1/(λd·|ε|).",
        "Every fitted time constant is within 10% of that.",
        _THEORY,
        theory.mistuning_sets_time_constant,
    ),
]

SOURCE = Source("Boerlin, Machens and Denève 2013, Text S1", _CLAIMS)
