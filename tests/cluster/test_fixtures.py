"""Files that earlier versions wrote, with tests/fixtures/make.sh."""

import shutil

import h5py
import numpy as np
import pytest
from command import contents
from measuring import ROOT

from tightrope import Run

FIXTURES = ROOT / "tests/fixtures"
pytestmark = pytest.mark.parametrize("name", ["predictive", "efficient-ei", "ring", "refractory"])


@pytest.fixture(autouse=True, params=["format-1"])
def _copies(request, tightrope):
    shutil.copytree(FIXTURES / request.param, ".", dirs_exist_ok=True)


def assert_holds_the_same_data(old, new):
    """A later version may add to a file, and describes itself differently."""
    expected, found = contents(old), contents(new)
    names = expected.keys() - {"@version", "@format_version", "@config"}
    assert [name for name in names if found.get(name) != expected[name]] == []


def test_the_analysis_opens_an_old_result(name):
    run = Run(f"{name}.h5")
    population = next(iter(run.sizes))
    with h5py.File(f"{name}.h5") as file:
        milliseconds = file[f"spikes/{population}/timestamps"][:]
    assert milliseconds.min() < 10 < milliseconds.max()
    np.testing.assert_allclose(run.spikes(population).times, milliseconds / 1e3)
    assert run.config["duration"] == "20ms"


@pytest.mark.parametrize("source", ["ini", "h5"])
def test_an_old_config_or_result_runs_again_to_the_same_data(tightrope, name, source):
    tightrope(f"run {name}.{source} -o again.h5")
    assert_holds_the_same_data(f"{name}.h5", "again.h5")


def test_a_bias_that_an_old_checkpoint_did_not_sum_is_unknown_and_not_wrong(tightrope, name):
    tightrope(f"run {name}.ini --resume -o {name}-stopped.h5")
    summary = Run(f"{name}-stopped.h5").summary
    parts = [summary[part] for part in ("bias", "fluctuation") if part in summary]
    assert len(parts) == (0 if name in ("ring", "refractory") else 2)
    assert np.isnan(parts).all()


def test_an_old_checkpoint_resumes_to_the_old_result(tightrope, name):
    assert "resumes at 0.010" in tightrope(f"run {name}.ini --resume -o {name}-stopped.h5").stdout
    assert_holds_the_same_data(f"{name}.h5", f"{name}-stopped.h5")
