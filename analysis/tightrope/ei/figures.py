"""The figure of each built-in study of the E-I networks."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from matplotlib.figure import Figure

from tightrope.ei.dale_figures import dimensions_figure, menendez_figure
from tightrope.ei.efficiency import triggered_averages
from tightrope.ei.efficiency_figures import ranges_figure, size_figure, triggered_figure
from tightrope.grouping import in_series
from tightrope.reader import Run


def koren_figure(runs: Sequence[Run]) -> Figure:
    long = in_series(runs, "long")
    return triggered_figure({name: [triggered_averages(r, name) for r in long] for name in "EI"})


STUDY_FIGURES: dict[str, Callable[[Sequence[Run]], Figure]] = {
    "koren": koren_figure,
    "koren-ranges": ranges_figure,
    "koren-size": size_figure,
    "menendez": menendez_figure,
    "dale-dimensions": dimensions_figure,
}
