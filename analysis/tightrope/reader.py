"""The one module that opens result files. Times are in seconds."""

from __future__ import annotations

import bisect
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np

from tightrope.neo_export import spike_trains
from tightrope.records import Currents, Floats, Ids, Signals, Spikes, Stretch, Voltages

if TYPE_CHECKING:
    import neo


_FORMAT_VERSION = 1
_PIECE = 1 << 20  # numbers read at a time
# A stretch is sized so that its spikes fill about one piece if the neurons fire at this rate.
_ASSUMED_RATE = 100  # Hz
# Decoding holds a stretch of every trial at once, so the signals of this many must fit a piece.
_ASSUMED_TRIALS = 64


class ResultError(Exception):
    """A file or folder does not hold what was asked for."""


class Run:
    """A complete result. It holds no file open, and reads arrays only when they are asked for."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        with self._open() as file:
            attributes = _plain(file.attrs)
            self._check(attributes)
            self.config: dict[str, str] = _settings(attributes["config"])
            # `used` is `config` with the numbers that formulas and reference-size gave.
            self.used: dict[str, str] = self.config | _settings(attributes.get("used", ""))
            self.summary: dict[str, Any] = _plain(file["summary"].attrs)
            self.study: str = attributes.get("study", "")
            self.series: str = attributes.get("series", "")
            self.ranks: int = attributes["ranks"]
            self.sizes: dict[str, int] = {
                name.removeprefix("size_"): size
                for name, size in sorted(self.summary.items())
                if name.startswith("size_")
            }
            self.dt: float = self.summary["dt"] / 1e3
            self.duration: float = self.summary["steps"] * self.dt

    def has(self, name: str) -> bool:
        """Whether the run recorded a group or dataset, such as "spikes"."""
        with self._open() as file:
            return name in file

    def signals(self, start: float = 0, stop: float = math.inf, stride: int = 1) -> Signals:
        """Every `stride`-th sample with start < time ≤ stop."""
        with self._open("signals", "record.signals") as group:
            rows = self._window(group["time"], start, stop)
            names = ("time", "input", "target", "estimate")
            time, *rest = (_read(group[name], rows, stride) for name in names)
        return Signals(time / 1e3, *rest)

    def signal_pieces(self, start: float = 0, stop: float = math.inf) -> Iterator[Signals]:
        """Yields the same samples as `signals`, in pieces of about a million numbers."""
        for window in self._piece_windows(start, stop, self.summary["dimensions"]):
            yield self.signals(*window)

    def spikes(
        self, population: str | None = None, start: float = 0, stop: float = math.inf
    ) -> Spikes:
        """The spikes with start < time ≤ stop. The default population is the first."""
        pieces = [Spikes(np.empty(0), np.empty(0, np.int64))]
        pieces += self.spike_pieces(population, start, stop)
        return Spikes(
            np.concatenate([piece.times for piece in pieces]),
            np.concatenate([piece.neurons for piece in pieces]),
        )

    def spike_pieces(
        self, population: str | None = None, start: float = 0, stop: float = math.inf
    ) -> Iterator[Spikes]:
        """Yields the same spikes as `spikes`, in pieces of about a million."""
        with self._open(f"spikes/{self._name(population)}", "record.spikes") as group:
            rows = self._window(group["timestamps"], start, stop)
            for first in rows[::_PIECE]:
                piece = slice(first, min(first + _PIECE, rows.stop))
                yield Spikes(
                    group["timestamps"][piece] / 1e3, group["node_ids"][piece].astype(np.int64)
                )

    def stretches(
        self, population: str | None = None, start: float = 0, stop: float = math.inf
    ) -> Iterator[Stretch]:
        """Yields signals and spikes together, in pieces that cover the same times in all trials."""
        spikes = self.sizes[self._name(population)] * self._interval * _ASSUMED_RATE
        width = max(spikes, self.summary["dimensions"] * _ASSUMED_TRIALS)
        for window in self._piece_windows(start, stop, width):
            signals = self.signals(*window)
            yield Stretch(signals, self.spikes(population, *window), self._interval, self.dt)

    def to_neo(
        self,
        population: str | None = None,
        start: float = 0,
        stop: float = math.inf,
        neurons: Sequence[int] | Ids | None = None,
    ) -> list[neo.SpikeTrain]:
        """Returns a neo.SpikeTrain in seconds for each neuron, including the silent ones."""
        name, stop = self._name(population), min(stop, self.duration)
        if not 0 <= start < stop:
            raise ResultError(f"choose a window within 0 to {self.duration:g} s")
        ids = range(self.sizes[name]) if neurons is None else neurons
        if np.size(ids) and np.max(ids) >= self.sizes[name]:
            raise ResultError(
                f"{self.path} has only {self.sizes[name]} in '{name}'; ids start at 0"
            )
        return spike_trains(self.spike_pieces(name, start, stop), ids, start, stop, name)

    def voltages(
        self,
        population: str | None = None,
        start: float = 0,
        stop: float = math.inf,
        stride: int = 1,
        most: int | None = None,
    ) -> Voltages:
        """Every `stride`-th sample in the window, of all recorded neurons or the first `most`."""
        with self._open(f"report/{self._name(population)}", "record.voltages") as group:
            interval = group["mapping/time"][2]
            frames = range(1, len(group["data"]) + 1)
            rows = self._window(frames, start, stop, interval)
            time = np.array(frames[rows.start : rows.stop : stride]) * interval / 1e3
            neurons = group["mapping/node_ids"][:most].astype(np.int64)
            values = _read(group["data"], rows, stride, most)
            return Voltages(time, neurons, values, group["data"].attrs["units"])

    def voltage_pieces(
        self, population: str | None = None, start: float = 0, stop: float = math.inf
    ) -> Iterator[Voltages]:
        """Yields the same samples as `voltages`, in pieces of about a million numbers."""
        width = len(self.voltages(population, 0, 0).neurons)
        for window in self._piece_windows(start, stop, width):
            yield self.voltages(population, *window)

    def currents(
        self, population: str | None = None, start: float = 0, stop: float = math.inf
    ) -> Currents:
        """The recorded neurons' input, for start < time ≤ stop."""
        with self._open(f"currents/{self._name(population)}", "record.currents") as group:
            frames = range(1, len(group["excitatory"]) + 1)
            rows = self._window(frames, start, stop, self._interval * 1e3)
            time = np.arange(rows.start + 1, rows.stop + 1, dtype=np.float64) * self._interval
            excitation, inhibition = (
                _read(group[side], rows, 1) for side in ("excitatory", "inhibitory")
            )
            neurons = group["node_ids"][:].astype(np.int64)
        return Currents(time, neurons, excitation, inhibition, self._interval)

    def current_pieces(
        self, population: str | None = None, start: float = 0, stop: float = math.inf
    ) -> Iterator[Currents]:
        """Yields the same samples as `currents`, in pieces of about a million numbers."""
        width = 2 * len(self.currents(population, 0, 0).neurons)
        for window in self._piece_windows(start, stop, width):
            yield self.currents(population, *window)

    def thresholds(self, population: str | None = None) -> Floats:
        """Returns each neuron's threshold, in the units of its voltage."""
        name = f"network/{self._name(population)}/thresholds"
        with self._open(name, "record.kernels") as data:
            return np.asarray(data[:])

    def kernels(self, population: str | None = None) -> Floats:
        """Returns the decoding kernels Γ, N × J."""
        with self._open(f"network/{self._name(population)}/kernels", "record.kernels") as data:
            return np.asarray(data[:])

    def dataset(self, name: str) -> Floats:
        """A whole dataset as stored, in the units that the file names, such as "rates/E"."""
        with self._open(name, "a model that records it") as data:
            return np.asarray(data[()], dtype=np.float64)

    @property
    def _interval(self) -> float:
        return float(self.summary["sample_interval"]) / 1e3

    def _piece_windows(
        self, start: float, stop: float, width: float
    ) -> Iterator[tuple[float, float]]:
        """Splits a window into runs of whole samples that hold about _PIECE numbers each.

        `width` is the count of numbers in one sample.
        """
        frames = range(1, self.summary["steps"] // round(self._interval / self.dt) + 1)
        rows = self._window(frames, start, stop, self._interval * 1e3)
        length = max(1, int(_PIECE / width))
        for first in rows[::length]:
            yield first * self._interval, min(first + length, rows.stop) * self._interval

    def _name(self, population: str | None) -> str:
        if population is not None and population not in self.sizes:
            known = ", ".join(self.sizes)
            raise ResultError(f"{self.path} has no population '{population}'; choose from {known}")
        return population or next(iter(self.sizes))

    def _window(self, times: Sequence[float], start: float, stop: float, ms: float = 1) -> range:
        """Returns the rows of the sorted `times` in (start, stop]. Their unit is `ms` ms."""
        slack = self.dt * 1e-3  # for rounding in a time that is a whole number of steps
        return range(*(bisect.bisect(times, (end + slack) * 1e3 / ms) for end in (start, stop)))

    def _check(self, attributes: dict[str, Any]) -> None:
        if "format_version" not in attributes:
            raise ResultError(f"{self.path} is no Tightrope result")
        if attributes["format_version"] > _FORMAT_VERSION:
            raise ResultError(
                f"{self.path} has format version {attributes['format_version']}, and this package "
                f"reads up to {_FORMAT_VERSION}; use a newer one"
            )
        if attributes["status"] != "complete":
            raise ResultError(f"{self.path} is not complete: its status is {attributes['status']}")

    @contextmanager
    def _open(self, name: str = "/", key: str = "") -> Iterator[Any]:
        if not self.path.is_file():
            raise ResultError(f"{self.path} is no file; give the .h5 file of one run")
        try:
            with h5py.File(self.path, "r") as file:
                if name not in file:
                    raise ResultError(f"{self.path} has no /{name}; run it again with {key}")
                yield file[name]
        except (OSError, KeyError) as error:
            raise ResultError(f"{self.path} is damaged or no Tightrope result: {error}") from error


def find_runs(folder: Path) -> tuple[list[Run], list[Path]]:
    """The results in and below a folder, and those that a sweep planned but has not made."""
    if not folder.is_dir():
        raise ResultError(f"{folder} is no folder; give the --output of a sweep")
    planned = [
        listing.parent / name
        for listing in sorted(folder.rglob("points.txt"))
        for name in listing.read_text().split()
    ]
    runs = [Run(path) for path in sorted(folder.rglob("*.h5"))]
    return runs, [path for path in planned if not path.exists()]


def _settings(text: str) -> dict[str, str]:
    lines = (line.partition(" = ") for line in text.splitlines())
    return {key: value for key, _, value in lines}


def _plain(attributes: Any) -> dict[str, Any]:
    return {k: v.item() if isinstance(v, np.generic) else v for k, v in attributes.items()}


def _read(dataset: Any, rows: range, stride: int, columns: int | None = None) -> Floats:
    which = slice(rows.start, rows.stop, stride)
    values = dataset[which] if dataset.ndim == 1 else dataset[which, :columns]
    return np.asarray(values, dtype=np.float64)
