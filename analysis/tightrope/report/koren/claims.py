"""The claims in Figs. 1 and 2 of Urdu et al. (2025), as their simulation details describe them."""

from __future__ import annotations

from tightrope.ei.published import KOREN_ROWS
from tightrope.report.claims import Claim, Source, Study
from tightrope.report.koren import judges

_DEFAULTS = Study("koren", ("--seed", "1..2"))
_RANGES = Study("koren-ranges", ("--seed", "1..4", "--duration", "1s"))


SOURCE = Source(
    "Urdu, Lorenz, Huang, Panzeri and Koren 2025, on the efficient E-I network of Koren et al.",
    [
        Claim(
            "Fig. 1A",
            "A spike sequence can diverge: any number of spikes fit into a finite time.",
            "tₙ = 1 − 1/√n, a formula and no simulation",
            "The first 10,000 spikes come before t = 1, and their intervals fall faster than 1/n.",
            judge=judges.divergence,
        ),
        Claim(
            "Fig. 1B",
            "With Table 1's parameters the network tracks its target at low rates.",
            "From the authors' code: E 8.3 Hz, RMS error 3.3 a dimension; I 12.9 Hz, error 2.2",
            "Each of the four means over seeds lies within 15%.",
            (_DEFAULTS,),
            judges.tracking,
        ),
        Claim(
            "Fig. 2A",
            "The squared error and the loss of the E population typically drop at its spikes.",
            "Example traces",
            "In every seed's traces, the loss falls in most steps that hold an E spike.",
            (_DEFAULTS,),
            judges.traces,
        ),
        Claim(
            "Fig. 2B",
            "The spike-triggered error and loss jump down at lag 0, and the cost jumps up.",
            "The signs of the three jumps",
            "All three have that sign, for E and for I, in every seed.",
            (_DEFAULTS,),
            judges.triggered_jumps,
        ),
        Claim(
            "Fig. 2C, D (error)",
            "Most spikes lower the error, and fewer do with more neurons, more noise, "
            "a lower cost or one stimulus.",
            "Error-decreasing steps, E and I. "
            + "; ".join(
                f"{row.name}: {row.published['E']:.3f}, {row.published['I']:.3f}"
                for row in KOREN_ROWS
            ),
            "Each mean over seeds lies within 0.05, but for I at N_E = 25, where six neurons "
            "make one draw unlike the next.",
            (_RANGES,),
            judges.ranges,
        ),
        Claim(
            "Fig. 2C, D (loss)",
            "The proportion of loss-decreasing spikes depends on the six parameters of Table 2.",
            "Curves from the authors' code",
            "Their code adds a spike's cost one step late, so its proportions measure something "
            "else than the text defines. Ours follow the text, and are dashed in the plot above.",
        ),
    ],
)
