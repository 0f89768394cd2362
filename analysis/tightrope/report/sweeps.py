"""Runs the report's studies on all cores. jobs/reproduce.sh calls this module."""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tightrope.reader import ResultError
from tightrope.report.claims import Study
from tightrope.report.sources import SOURCE_NAMES, load_sources, studies_of

MODES = ("quick", "full")


def mode_of(folder: Path) -> str:
    """Reads the folder's mode from mode.txt. Without that file the mode is full."""
    mode_file = folder / "mode.txt"
    mode = mode_file.read_text(errors="replace").strip() if mode_file.is_file() else "full"
    if mode not in MODES:
        raise ResultError(f"{mode_file} must hold the word quick or full")
    return mode


def sweep_arguments(study: Study, mode: str, folder: Path) -> list[str]:
    """The arguments of `tightrope` that make a study's runs."""
    flags = study.quick if mode == "quick" else ()
    return ["sweep", study.name, *flags, "--output", str(folder / study.name)]


def run_studies(binary: Path, studies: Sequence[Study], mode: str, folder: Path) -> list[str]:
    """Runs what is not complete yet, and returns the names of the studies that failed."""
    _record_mode(folder, mode)
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1

    def run_task(study: Study, task: int) -> bool:
        if task == 0:
            print(f"study {studies.index(study) + 1} of {len(studies)}: {study.name}", flush=True)
        words = [*sweep_arguments(study, mode, folder), "--quiet", "--task", f"{task}/{cores}"]
        # Some studies show failures on purpose, so stderr is printed only if the sweep fails.
        done = subprocess.run([binary, *words], stderr=subprocess.PIPE, text=True, errors="replace")
        if done.returncode != 0:
            print(done.stderr, end="", file=sys.stderr)
        return done.returncode == 0

    shares = [(study, task) for study in studies for task in range(cores)]
    with ThreadPoolExecutor(cores) as pool:
        outcomes = list(pool.map(lambda share: run_task(*share), shares))
    failed = (study.name for (study, _), good in zip(shares, outcomes, strict=True) if not good)
    return list(dict.fromkeys(failed))


def _record_mode(folder: Path, mode: str) -> None:
    if any(folder.glob("*/points.txt")) and mode_of(folder) != mode:
        raise ResultError(f"{folder} holds the {mode_of(folder)} mode; choose another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "mode.txt").write_text(f"{mode}\n")
    except OSError as error:
        raise ResultError(f"cannot write in {folder}: {error}; choose another folder") from error


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("reproduce", description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("mode", choices=MODES)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--source", action="append", choices=SOURCE_NAMES)
    arguments = parser.parse_args(words)
    studies = studies_of(load_sources(arguments.source))
    try:
        failed = run_studies(arguments.binary.resolve(), studies, arguments.mode, arguments.folder)
    except ResultError as error:
        print(f"reproduce: {error}", file=sys.stderr)
        return 2
    if failed:
        print(f"reproduce: these studies failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
