"""Chooses and draws the figure for the folder of a sweep."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure

from tightrope.ei import figures as ei
from tightrope.pool_figure import POOL_STUDIES, pool_figure
from tightrope.reader import ResultError, Run
from tightrope.rings import figures as rings
from tightrope.style import disable_math_text

# Maps the name of a built-in study to the function that draws its figure.
STUDY_FIGURES = {
    **ei.STUDY_FIGURES,
    **rings.STUDY_FIGURES,
    **dict.fromkeys(POOL_STUDIES, pool_figure),
}


def study_figure(runs: Sequence[Run]) -> Figure:
    study, *others = sorted({run.study for run in runs})
    if others and not {study, *others} <= POOL_STUDIES:
        names = ", ".join(f"'{name}'" for name in (study, *others))
        raise ResultError(f"the folder holds the studies {names}; give the --output of one sweep")
    if study not in STUDY_FIGURES:
        raise ResultError(
            f"the study '{study}' has no figure of its own; plot one of its runs, or use the "
            f"command scaling or report. These have one: {', '.join(sorted(STUDY_FIGURES))}"
        )
    try:
        return disable_math_text(STUDY_FIGURES[study](runs), runs)
    except (LookupError, ValueError) as error:
        raise ResultError(
            f"the figure of {study} needs runs that the folder lacks ({error!r}); "
            "complete the sweep"
        ) from error
