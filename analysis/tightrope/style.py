"""The colours, layout and drawing helpers that all figures share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from tightrope.reader import Run
from tightrope.records import Floats

# The colour-blind-safe palette of Okabe and Ito.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_RULES = {"exact": "no delay", "poisson": "control"}

# Keywords of Axes.plot for a published value and for a curve from theory.
PUBLISHED: dict[str, Any] = {"marker": "*", "markersize": 11, "linestyle": "", "zorder": 3}
THEORY: dict[str, Any] = {"color": "0.35", "linewidth": 1, "zorder": 0}


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def describe_rule(rule: str) -> str:
    return f"rule {rule} ({_RULES.get(rule, 'delayed')})"


def panels(
    rows: int, columns: int, size: tuple[float, float], **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with a grid of panels, each `size` inches."""
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained", dpi=130)
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def add_legend(panel: Axes, **options: Any) -> None:
    panel.legend(fontsize=8.5, frameon=False, **options)


def add_legends(figure: Figure, **options: Any) -> Figure:
    """Adds a legend to each panel that has labelled data, and returns the figure."""
    for panel in figure.axes:
        if panel.get_legend_handles_labels()[0]:
            add_legend(panel, **options)
    return figure


def draw_points(panel: Axes, points: Mapping[float, float], form: str = "o-", **style: Any) -> None:
    panel.plot(list(points), list(points.values()), form, **{"markersize": 4, "lw": 1, **style})


def draw_over_seeds(panel: Axes, values: Mapping[float, Floats], **style: Any) -> None:
    """Draws the median over seeds at each setting, in a band from minimum to maximum."""
    low, middle, high = np.transpose([np.percentile(v, [0, 50, 100]) for v in values.values()])
    (line,) = panel.plot(list(values), middle, **{"marker": "o", "markersize": 3.5, **style})
    panel.fill_between(list(values), low, high, color=line.get_color(), alpha=0.15, linewidth=0)


def disable_math_text(figure: Figure, runs: Sequence[Run]) -> Figure:
    """Stops matplotlib from taking a `$` in a text from the runs for the start of a formula."""
    texts = (
        t for run in runs for t in (run.study, run.series, run.path.name, *run.config.values())
    )
    with_dollar = {text for text in texts if "$" in text}
    for label in figure.findobj(Text) if with_dollar else ():
        if any(text in label.get_text() for text in with_dollar):
            label.set_parse_math(False)
    return figure
