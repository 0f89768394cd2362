"""The command tightrope-analyze: its arguments, and a function for each subcommand."""

from __future__ import annotations

import argparse
import dataclasses
import json
import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tightrope.reader import ResultError, Run, find_runs
from tightrope.report.sources import SOURCE_NAMES, load_sources
from tightrope.scaling import scaling_curves
from tightrope.tables import curve_text, summary_text
from tightrope.units import seconds

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each command returns its answer as data and as text. The commands that draw import their
# modules when they run, because loading matplotlib takes longer than the whole of `summary`.
Answer = tuple[dict[str, Any], str]


def _summary(arguments: argparse.Namespace) -> Answer:
    run = Run(arguments.path)
    summary = {**run.summary, "ranks": run.ranks}
    return summary, summary_text(summary)


def _plot(arguments: argparse.Namespace) -> Answer:
    return _plot_study(arguments) if arguments.path.is_dir() else _plot_run(arguments)


def _plot_study(arguments: argparse.Namespace) -> Answer:
    from tightrope.study_figures import study_figure

    if (arguments.start, arguments.stop) != (0, math.inf):
        raise ResultError("--start and --stop apply to one run, and not to a folder")
    runs, missing = _runs_in(arguments.path)
    path = _save(study_figure(runs), arguments.output or arguments.path / "study.png")
    return {"missing": missing, "figure": path}, f"figure: {path}"


def _plot_run(arguments: argparse.Namespace) -> Answer:
    from tightrope.run_figure import run_figure

    figure = run_figure(Run(arguments.path), arguments.start, arguments.stop)
    path = _save(figure, arguments.output or arguments.path.with_suffix(".png"))
    return {"figure": path}, f"figure: {path}"


def _scaling(arguments: argparse.Namespace) -> Answer:
    from tightrope.scaling_figure import scaling_figure
    from tightrope.style import disable_math_text

    runs, missing = _runs_in(arguments.path)
    best = arguments.best and arguments.best.lower().replace("_", "-")
    curves = scaling_curves(runs, arguments.of, best)
    if best and not any(point.best for curve in curves for point in curve.points):
        _warn(f"--best {best} had no effect, because no size has two values of that key")
    figure = disable_math_text(scaling_figure(curves), runs)
    path = _save(figure, arguments.output or arguments.path / "scaling.png")
    data = {"curves": [dataclasses.asdict(c) for c in curves], "missing": missing, "figure": path}
    return data, "\n\n".join([*map(curve_text, curves), f"figure: {path}"])


def _report(arguments: argparse.Namespace) -> Answer:
    from tightrope.report.judging import as_data, judge_all
    from tightrope.report.page import html_page
    from tightrope.report.text import markdown_tables, verdict_lines

    path = arguments.output or arguments.path / "report.html"
    render = {".html": html_page, ".md": markdown_tables}.get(path.suffix.lower())
    if render is None:
        raise ResultError(f"--output {path} must end in .html or .md")
    report = judge_all(load_sources(arguments.source), arguments.path)
    for reason in dict.fromkeys(e.reason for e in report.entries() if e.verdict == "not judged"):
        _warn(f"not judged: {reason}")
    text = render(report)
    with _writing(path):
        path.write_text(text, encoding="utf-8", errors="replace")
    return {**as_data(report), "report": str(path)}, f"{verdict_lines(report)}\nreport: {path}"


def _warn(message: str) -> None:
    print(f"tightrope-analyze: warning: {message}", file=sys.stderr)


def _runs_in(folder: Path) -> tuple[list[Run], list[str]]:
    """Returns the runs in a folder and the paths of the missing ones. It warns of each path."""
    runs, missing = find_runs(folder)
    if not runs:
        raise ResultError(f"{folder} holds no results; give the --output of a sweep")
    for path in missing:
        _warn(f"{path} is missing, and left out")
    return runs, [str(path) for path in missing]


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise ResultError(f"cannot write {path}: {error}; choose another --output") from error


def _save(figure: Figure, path: Path) -> str:
    with _writing(path):
        figure.savefig(path)
    return str(path)


def _time_argument(text: str) -> float:
    """Converts an argument with `seconds`, whose message argparse would otherwise drop."""
    try:
        return seconds(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def _without_nan(value: Any) -> Any:
    """Replaces every number that is not finite with None, because JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("tightrope-analyze", description="Analyses Tightrope results.")
    commands = parser.add_subparsers(required=True)
    for name, action, path, purpose in [
        ("summary", _summary, "RUN.h5", "print a run's errors, rates and times"),
        ("plot", _plot, "RUN.h5|DIR", "draw a run's signals and spikes, or a study's figure"),
        ("scaling", _scaling, "DIR", "fit and draw error against size, for the sweeps in a folder"),
        ("report", _report, "DIR", "judge the published claims from the studies in a folder"),
    ]:
        command = commands.add_parser(name, help=purpose, description=purpose)
        command.set_defaults(action=action)
        command.add_argument("path", type=Path, metavar=path)
        command.add_argument("--json", action="store_true", help="print the answer as JSON")
        if name in ("plot", "scaling"):
            command.add_argument("--output", "-o", type=Path, help="the figure: .png, .pdf or .svg")
        if name == "scaling":
            command.add_argument(
                "--of",
                default="rmse",
                metavar="VALUE",
                help="the summary value to fit, rmse by default",
            )
            command.add_argument(
                "--best",
                metavar="KEY",
                help="at each size, take the value of this key that gives the least; it is chosen "
                "on the first half of the trials, and the second half is reported",
            )
        if name == "plot":
            command.add_argument("--start", type=_time_argument, default=0, help="such as 0.5s")
            command.add_argument("--stop", type=_time_argument, default=math.inf)
        if name == "report":
            command.add_argument("--output", "-o", type=Path, help=".html, or .md for the verdicts")
            command.add_argument(
                "--source", action="append", choices=SOURCE_NAMES, help="only this"
            )
    return parser


def main(words: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(words)
    try:
        data, text = arguments.action(arguments)
    except ResultError as error:
        print(f"tightrope-analyze: {error}", file=sys.stderr)
        return 2
    print(json.dumps(_without_nan(data), indent=2) if arguments.json else text)
    return 0
