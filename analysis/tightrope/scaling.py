"""How the coding error falls with the size of the network."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tightrope.best_setting import Choice, choose_best
from tightrope.reader import ResultError, Run
from tightrope.records import Floats

SAWTOOTH = "Γ/√12"  # the error of a network that is connected all to all with no delay
POISSON = "√(x·Γ/2)"
ERROR_PARTS = ("rmse", "fluctuation", "bias")
_RESAMPLES = 2000

_Settings = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Point:
    """The runs of one size. Their values are pooled as the RMS over the trials."""

    neurons: int
    trials: int
    value: float  # of the summary value that is fitted
    standard_error: float | None  # of `value`
    theory: float | None  # for `value`
    rmse: float | None
    bias: float | None
    fluctuation: float | None
    rate: float | None  # Hz
    warnings: list[str]
    best: Choice | None
    local_slope: float | None = None  # from the size before


@dataclass(frozen=True)
class Curve:
    study: str
    series: str
    spike_rule: str
    of: str  # the summary value that is fitted
    closed_form: str | None
    slope: float | None
    slope_interval: tuple[float, float] | None  # 95%
    warnings: list[str]  # of any point, so the slope rests on them
    points: list[Point]


def rms(values: Floats) -> float:
    return math.sqrt(np.mean(np.square(values)))


def fit_slope(sizes: Sequence[int], errors: Sequence[Floats]) -> float:
    """The least-squares slope of log RMS error against log size, from each size's trials."""
    return float(np.polyfit(np.log(sizes), np.log([rms(trials) for trials in errors]), 1)[0])


def slope_interval(sizes: Sequence[int], errors: Sequence[Floats]) -> tuple[float, float] | None:
    """A 95% bootstrap interval from resampling the trials of each size, if each has several.

    It covers the scatter between trials, and not how far the curve is from a straight line.
    """
    if min(len(trials) for trials in errors) < 2:
        return None
    generator = np.random.default_rng(0)
    # Drawing n − 1 of n undoes the bootstrap's narrowing at few trials (Rao and Wu 1988).
    draws = [generator.choice(trials, (len(trials) - 1, _RESAMPLES)) for trials in errors]
    logs = [np.log(np.mean(draw**2, axis=0)) / 2 for draw in draws]
    low, high = np.percentile(np.polyfit(np.log(sizes), logs, 1)[0], [2.5, 97.5])
    return float(low), float(high)


def closed_form(run: Run) -> tuple[str, float] | None:
    """The error that theory gives for a run, where there is one (Boerlin et al. 2013, Methods)."""
    config = run.used
    if config["model"] != "predictive" or run.summary["dimensions"] != 1:
        return None
    if config["kernels"].lower() not in ("plus-minus", "positive", "random"):  # all of one length
        return None
    kernel = run.summary["kernel_norm"]
    if run.summary["spike_rule"] != "poisson":
        hears_all = config.get("in-degree", "all").lower() == "all"
        return (SAWTOOTH, kernel / math.sqrt(12)) if hears_all else None
    # Slow connections would feed the Poisson noise back.
    if _system(run) == -float(config["decoder-leak"]):
        return POISSON, math.sqrt(run.summary["target_rms"] * kernel / 2)
    return None


def _system(run: Run) -> float:
    """The one entry of the system matrix."""
    if run.has("files/system-matrix"):
        return float(run.dataset("files/system-matrix").item())
    return float(run.used["system-matrix"].strip("[;] "))


def scaling_curves(runs: Sequence[Run], of: str = "rmse", best: str | None = None) -> list[Curve]:
    """The summary value `of`, for each group of runs that differ only in size, trial and seed.

    The runs of a group may also differ in the key `best`, which is then chosen at each size.
    """
    _check_request(runs, of, best)
    curves = group_curves(runs, of, best)
    if all(len(curve.points) < 2 for curve in curves):
        raise ResultError("a slope needs runs at two sizes or more that agree in all else")
    return curves


def group_curves(runs: Sequence[Run], of: str, best: str | None) -> list[Curve]:
    """Does the work of `scaling_curves`, and also accepts runs that are all of one size."""
    free = {"neurons", "trial", "seed", best}
    groups: dict[tuple[str, str], dict[_Settings, list[Run]]] = defaultdict(dict)
    for run in runs:
        groups[run.study, run.series].setdefault(_fixed_settings(run, free), []).append(run)
    curves = [
        _curve(group, _label(series, settings, list(kin)), of, best)
        for (_, series), kin in groups.items()
        for settings, group in kin.items()
    ]
    return sorted(curves, key=lambda c: (c.study, c.spike_rule == "poisson", c.series))


def _check_request(runs: Sequence[Run], of: str, best: str | None) -> None:
    for run in runs:
        numbers = [name for name, value in run.summary.items() if isinstance(value, int | float)]
        if of not in numbers:
            raise ResultError(
                f"the summary of {run.path} has no number '{of}'; choose from {', '.join(numbers)}"
            )
    if best in ("neurons", "trial", "seed"):
        raise ResultError(f"--best {best}: choose a key other than neurons, trial and seed")
    if best is not None and not any(best in run.config for run in runs):
        raise ResultError(f"--best {best}: these runs have no such key; name one that they vary")


def _fixed_settings(run: Run, free: set[str | None]) -> _Settings:
    if "K" in run.config.get("neurons", ""):  # then the in-degree is what sets the size
        free = free | {"in-degree"}
    # Results from before the predictive model had an in-degree are connected all to all.
    return tuple(
        (key, value)
        for key, value in run.config.items()
        if key not in free
        and not key.startswith("record.")
        and (key, value) != ("in-degree", "all")
    )


def _label(series: str, settings: _Settings, kin: Sequence[_Settings]) -> str:
    """The series' name, and the settings that vary within that series."""
    varied = [pair for pair in settings if any(pair not in other for other in kin)]
    return " ".join([series, *map("=".join, varied)]).strip()


def _curve(runs: Sequence[Run], series: str, of: str, best: str | None) -> Curve:
    by_size: dict[int, list[Run]] = defaultdict(list)
    for run in runs:
        by_size[next(iter(run.sizes.values()))].append(run)
    sizes = sorted(by_size)
    points, trials = [], []
    for size in sizes:
        reported, choice = choose_best(by_size[size], best, of) if best else (by_size[size], None)
        points.append(_point(size, reported, of, choice))
        trials.append(_values(reported, of))
    for k in range(1, len(points)):
        if points[k - 1].value > 0 and points[k].value > 0:
            pair = slice(k - 1, k + 1)
            points[k] = replace(points[k], local_slope=fit_slope(sizes[pair], trials[pair]))
    fits = len(sizes) > 1 and all(values.min() > 0 for values in trials)
    form = _theory(runs[0], of)
    return Curve(
        study=runs[0].study,
        series=series,
        spike_rule=runs[0].summary["spike_rule"],
        of=of,
        closed_form=form[0] if form else None,
        slope=fit_slope(sizes, trials) if fits else None,
        slope_interval=slope_interval(sizes, trials) if fits else None,
        warnings=sorted({word for point in points for word in point.warnings}),
        points=points,
    )


def _theory(run: Run, of: str) -> tuple[str, float] | None:
    return closed_form(run) if of in ("rmse", "fluctuation") else None


def _values(runs: Sequence[Run], name: str) -> Floats:
    return np.array([run.summary.get(name, math.nan) for run in runs], dtype=np.float64)


def _pooled(runs: Sequence[Run], name: str) -> float | None:
    """Nothing where a run lacks the value, as older results lack the bias."""
    pooled = rms(_values(runs, name))
    return None if math.isnan(pooled) else pooled


def _point(size: int, runs: Sequence[Run], of: str, choice: Choice | None) -> Point:
    theories = [form[1] for run in runs if (form := _theory(run, of))]
    values = _values(runs, of)
    pooled = rms(values)
    standard_error = None
    if len(values) > 1 and pooled > 0:
        standard_error = float(np.std(values**2, ddof=1) / math.sqrt(len(values)) / (2 * pooled))
    rate = float(np.mean(_values(runs, f"rate_{next(iter(runs[0].sizes))}")))
    return Point(
        neurons=size,
        trials=len(runs),
        value=math.copysign(pooled, values.mean()),
        standard_error=standard_error,
        theory=rms(np.array(theories)) if theories else None,
        rmse=_pooled(runs, "rmse"),
        bias=_pooled(runs, "bias"),
        fluctuation=_pooled(runs, "fluctuation"),
        rate=None if math.isnan(rate) else rate,
        warnings=sorted({word for run in runs for word in run.summary["warnings"].split()}),
        best=choice,
    )
