"""Reads the results of the Tightrope simulator. See also tightrope.measures and tightrope.plots."""

from tightrope.reader import ResultError, Run
from tightrope.records import Currents, Signals, Spikes, Stretch, Voltages

__all__ = ["Currents", "ResultError", "Run", "Signals", "Spikes", "Stretch", "Voltages"]
