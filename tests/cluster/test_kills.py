"""SIGKILL costs no more than the steps since the last checkpoint. validation/kills.py does more."""

import itertools
import os
import random
import shutil
import signal
from pathlib import Path

import pytest
from command import differences
from interrupting import Job, checkpoint_steps
from killing import kill_and_resume


@pytest.mark.parametrize(
    ("network", "ranks"), [("predictive", (2, 1)), ("E-I", (1, 2)), ("ring", (2, 3))]
)
def test_a_run_killed_inside_a_write_resumes_on_other_ranks(tmp_path, fault, network, ranks):
    kill = kill_and_resume(network, tmp_path / "run.h5", ranks, random.Random(network), fault)
    assert kill.resumed
    assert kill.differences == []
    assert kill.in_flight or network != "ring"
    assert [path.name for path in tmp_path.glob("run.h5*") if "partial" in path.name] == []


@pytest.mark.parametrize("extends", [False, True])
def test_a_kill_before_any_rename_or_removal_loses_no_checkpoint(tightrope, fault, extends):
    """At each rename or removal, the files pass from one valid state to the next."""
    line = "run tracker --neurons 20 --checkpoint.every 2ms --resume"
    tightrope(f"{line} --duration 6ms -o longer.h5")
    tightrope(f"{line} --duration 4ms -o whole.h5")
    os.mkdir("start")
    if extends:
        tightrope(f"{line} --duration 1ms -o start/run.h5")
    reached = []
    for number in itertools.count(1):
        output = Path(shutil.copytree("start", str(number)), "run.h5")
        status = Job(f"{line} --duration 4ms -o {output}", 1, {0: fault("move", number, 0)}).end()
        if status == 0:
            break
        assert status == -signal.SIGKILL
        reached.append(checkpoint_steps(output) if Path(f"{output}.checkpoint").exists() else 0)
        # A file under the result's own name is always a complete result.
        if output.exists():
            assert [] in (differences(output, other) for other in finished_runs())
        log = tightrope(f"{line} --duration 6ms -o {output}").stdout
        assert reached[-1] == 0 or f"resumes at {reached[-1] / 1e4:g} s" in log
        assert differences("longer.h5", output) == []
        assert sorted(os.listdir(output.parent)) == ["run.h5", "run.h5.checkpoint"]
    assert reached == sorted(reached)
    assert set(reached) == {10 if extends else 0, 20, 40}


def finished_runs():
    return ["whole.h5", *Path("start").glob("run.h5")]
