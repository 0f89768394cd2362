"""The claims in Figs. 2 to 14 of Menéndez (2016), and in his section 4, which has no figure."""

from __future__ import annotations

from functools import partial

from tightrope.ei.published import MENENDEZ_ERRORS
from tightrope.report.claims import Claim, Source, Study
from tightrope.report.menendez import judges

_STUDIES = (Study("menendez", ("--seed", "1..20")),)
_AGREES = "His one draw's error lies in our range or within a factor of 2 of our median"


def _tracking(figure: str, series: str, what: str) -> Claim:
    return Claim(
        figure,
        f"Algorithm 4 tracks {what}.",
        f"Error {MENENDEZ_ERRORS[series]}",
        f"{_AGREES}.",
        _STUDIES,
        partial(judges.tracking, series),
    )


def _balance(figure: str, series: str, what: str, correlations: str) -> Claim:
    return Claim(
        figure,
        f"In {what}, I follows E spike for spike, and voltages correlate as their kernels do.",
        f"r = {correlations}; almost every E spike is answered in the next step",
        "In the median, r is over 0.95, over 90% of E spikes are answered in one step, and "
        "voltages correlate positively for like kernels and negatively for opposite ones.",
        _STUDIES,
        partial(judges.balance, series),
    )


def _variant(
    figure: str,
    series: str,
    statement: str,
    correlations: str,
    *,
    fails: bool = False,
    slower: bool = False,
) -> Claim:
    criteria = [_AGREES, "the median r is over 0.95"]
    if fails:
        criteria.append("the median error is over twice that of algorithm 4")
    if slower:
        criteria.append(
            "fewer E spikes are answered in one step than under algorithm 4 (Wilcoxon, p < 0.05)"
        )
    return Claim(
        figure,
        statement,
        f"Error {MENENDEZ_ERRORS[series]}; r = {correlations}",
        "; ".join(criteria) + ".",
        _STUDIES,
        partial(judges.variant, series, fails=fails, slower=slower),
    )


SOURCE = Source(
    "Menéndez 2016, Computing with recurrent spiking networks",
    [
        Claim(
            "Fig. 2",
            "If all neurons over threshold fire, the network diverges; one spike a step cures it.",
            "Errors 1233 (algorithm 1) and 0.151 (algorithm 2)",
            f"Algorithm 1's error is over 10 in every draw. For algorithm 2: {_AGREES.lower()}.",
            _STUDIES,
            judges.first_algorithms,
        ),
        Claim(
            "Fig. 3",
            "With a self-reset and a floor it tracks, but a second E spike slips in before the "
            "inhibition, and correlates the spike trains.",
            "Error 0.117",
            f"{_AGREES}, and over twice as many E spikes are doubled as under algorithm 4.",
            _STUDIES,
            judges.third_algorithm,
        ),
        _tracking("Fig. 4", "algorithm-4", "a square wave's integral"),
        Claim(
            "Fig. 4 (rates)",
            "Under algorithm 4 the populations fire at low rates.",
            "1 to 3 Hz",
            "The median rates of E and of I lie in that range.",
            _STUDIES,
            judges.low_rates,
        ),
        _tracking("Fig. 5", "leaky", "a leaky integral of noisy pulses"),
        Claim(
            "Figs. 4, 5 (intervals)",
            "The spike trains are Poisson-like.",
            "The intervals of all neurons together are near exponential",
            "For both networks, the median CV of those intervals lies within 0.25 of 1.",
            _STUDIES,
            judges.irregularity,
        ),
        _balance("Fig. 6", "algorithm-4", "the integrator", "0.995, 0.992"),
        _balance("Fig. 7", "leaky", "the leaky integrator", "0.997, 0.994"),
        _variant(
            "Fig. 8",
            "weak-excitation",
            "With E kernels a tenth the size it still tracks, and I spikes follow later.",
            "1.00, 0.999",
            slower=True,
        ),
        _variant(
            "Fig. 9",
            "weight-noise",
            "Weight noise of 10% spoils the tracking and delays the I spikes, but balance stays.",
            "0.998, 0.999",
            fails=True,
            slower=True,
        ),
        _variant("Fig. 10", "sparse", "With 11% connectivity it still tracks.", "0.999, 0.999"),
        _variant(
            "Fig. 11",
            "dense-inhibition",
            "With sparse excitation and dense inhibition it still tracks.",
            "0.999, 0.997",
        ),
        _variant(
            "Fig. 12",
            "unequal-leaks",
            "Decoder leaks of 11/s for E and 10/s for I spoil the tracking, but balance stays.",
            "0.999, 0.997",
            fails=True,
        ),
        _variant(
            "Fig. 13",
            "inhibitory-cost",
            "With a cost on I spikes it still tracks, and they follow later.",
            "0.995, 0.996",
            slower=True,
        ),
        _variant(
            "Fig. 14",
            "exponential-synapses",
            "With exponential synapses it cannot track, but balance stays.",
            "1.0, 0.999",
            fails=True,
        ),
        Claim(
            "§4",
            "The readout of a DynoFEVER network evolves exactly as x, while its rates need not.",
            "A derivation, with no figure",
            "The relative error is under 1e-9, and while x is held the rates move by over a tenth.",
            (Study("menendez-dynofever"),),
            judges.dynofever,
        ),
    ],
)
