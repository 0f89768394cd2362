"""Stopping at checkpoints, resuming and extending runs and sweeps, and what --resume refuses."""

import os
import re
import shutil
import signal
from pathlib import Path

import pytest
from command import differences
from interrupting import Job, checkpoint_steps, snapshot

RUN = "run tracker --neurons 50"
ENDLESS = f"{RUN} --duration 1e5s -o run.h5"
STOP_AT_ONCE = "--checkpoint.wall-time 0.001ms"


def assert_resumes_to_an_unbroken_run(tightrope):
    steps = checkpoint_steps("run.h5")
    line = f"{RUN} --duration {(steps + 300) / 10}ms"
    (time,) = re.findall(r"resumes at (\S+) s", tightrope(f"{line} --resume -o run.h5").stdout)
    assert float(time) == pytest.approx(steps / 1e4, rel=1e-5)  # the time is printed to six digits
    tightrope(f"{line} -o whole.h5")
    assert differences("whole.h5", "run.h5") == []
    assert sorted(os.listdir()) == ["run.h5", "run.h5.checkpoint", "whole.h5"]


@pytest.mark.parametrize(
    ("name", "ranks", "receiver"),
    [
        ("SIGTERM", 1, "last rank"),
        ("SIGUSR1", 1, "last rank"),
        ("SIGTERM", 3, "last rank"),
        ("SIGUSR1", 2, "launcher"),
    ],
)
def test_a_signal_stops_the_run_at_a_checkpoint(tightrope, name, ranks, receiver):
    with Job(ENDLESS, ranks) as job:
        job.wait_until(Path("run.h5.partial").exists)
        os.kill(
            job.process.pid if receiver == "launcher" else job.ranks()[-1], signal.Signals[name]
        )
        job.ends_with(75, name, "--resume")
    assert sorted(os.listdir()) == ["run.h5.checkpoint", "run.h5.parts"]
    assert_resumes_to_an_unbroken_run(tightrope)


def test_the_wall_time_stops_each_job_further_on(tightrope):
    Job(f"{ENDLESS} --checkpoint.wall-time 0.4s").ends_with(75, "wall-time")
    steps = checkpoint_steps("run.h5")
    Job(f"{ENDLESS} {STOP_AT_ONCE} --resume", 2).ends_with(75, "wall-time")
    assert checkpoint_steps("run.h5") > steps
    assert_resumes_to_an_unbroken_run(tightrope)


def test_checkpoints_come_at_multiples_of_their_interval(tightrope):
    with Job(f"{ENDLESS} --checkpoint.every 0.7ms") as job:
        job.wait_until(Path("run.h5.parts/3.part").exists)
    assert checkpoint_steps("run.h5") in range(21, 10**9, 7)


def test_resume_starts_afresh_and_then_leaves_the_complete_run_alone(tightrope):
    line = f"{RUN} --duration 10ms"
    tightrope(f"{line} -o whole.h5")
    assert "resumes" not in tightrope(f"{line} --resume -o run.h5").stdout
    assert differences("whole.h5", "run.h5") == []
    before = snapshot()
    assert "is complete" in tightrope(f"{line} --resume -o run.h5").stdout
    assert snapshot() == before


def test_a_run_that_kept_no_state_is_extended_from_its_start(tightrope):
    tightrope(f"{RUN} --duration 10ms -o run.h5")
    assert os.listdir() == ["run.h5"]
    tightrope("run run.h5 --duration 20ms --resume -o run.h5")
    tightrope(f"{RUN} --duration 20ms -o whole.h5")
    assert differences("whole.h5", "run.h5") == []


def test_a_result_stays_whole_until_its_extension_is_complete(tightrope):
    tightrope(f"{RUN} --duration 10ms --resume -o run.h5")
    before = Path("run.h5").read_bytes()
    tightrope(f"{ENDLESS} {STOP_AT_ONCE} --resume", status=75)
    assert Path("run.h5").read_bytes() == before
    assert_resumes_to_an_unbroken_run(tightrope)


@pytest.mark.parametrize("state", ["stopped", "complete"])
def test_any_other_changed_setting_is_refused_by_name(tightrope, state):
    Path("input.csv").write_text("0, 100\n1, 50\n")
    line = f"{RUN} --duration 10ms --input input.csv --resume -o run.h5"
    tightrope(f"{line} {STOP_AT_ONCE}", status=75) if state == "stopped" else tightrope(line)
    before = snapshot()
    for key, value in [("seed", "2"), ("noise", "0"), ("dt", "0.05ms"), ("record.spikes", "none")]:
        tightrope.refuses(f"{line} --{key} {value}", f"{key} = ", f"not {value}")
    assert snapshot() == before
    Path("input.csv").write_text("0, 100\n1, 51\n")
    tightrope.refuses(line, "other numbers for input")


def test_a_run_is_never_cut_back(tightrope):
    tightrope(f"{RUN} --duration 10ms --resume -o run.h5")
    tightrope.refuses(f"{RUN} --duration 5ms --resume -o run.h5", "longer duration")
    tightrope(f"{ENDLESS} {STOP_AT_ONCE} --resume", status=75)
    Path("run.h5").unlink()
    tightrope.refuses(f"{RUN} --duration 5ms --resume -o run.h5", "already past")


def test_only_force_gives_up_a_checkpoint(tightrope):
    tightrope(f"{ENDLESS} {STOP_AT_ONCE}", status=75)
    tightrope.refuses(f"{RUN} --duration 1ms -o run.h5", "run.h5.checkpoint", "--resume", "--force")
    tightrope(f"{RUN} --duration 1ms --force -o run.h5")
    assert os.listdir() == ["run.h5"]


def test_a_checkpoint_can_be_moved_with_its_parts(tightrope):
    os.mkdir("old")
    tightrope(f"{RUN} {STOP_AT_ONCE} -o old/first.h5", status=75)
    for ending in ("checkpoint", "parts"):
        shutil.move(f"old/first.h5.{ending}", f"run.h5.{ending}")
    os.rmdir("old")
    assert_resumes_to_an_unbroken_run(tightrope)


def test_a_stopped_sweep_goes_on_inside_the_point_where_it_was(tightrope):
    Path("study.ini").write_text("preset = tracker\nduration = 20ms\n[grid]\nneurons = 25, 50\n")
    tightrope("sweep study.ini -o whole")
    Job(f"sweep study.ini {STOP_AT_ONCE} -o out").ends_with(75, "wall-time")
    assert not list(Path("out").glob("*.h5"))
    assert tightrope("sweep study.ini -o out").stdout.count("resumes at") == 1
    assert sorted(os.listdir("out")) == sorted(os.listdir("whole"))
    for path in Path("whole").glob("*.h5"):
        assert differences(path, Path("out", path.name)) == []
    tightrope.refuses("sweep study.ini --duration 10ms --resume -o out", "longer duration")


def test_sizes_split_a_study_between_jobs(tightrope):
    Path("study.ini").write_text("preset = tracker\nduration = 1ms\n[grid]\nneurons = 25, 50, 99\n")
    for sizes, taken in [("..50", ["25", "50"]), ("51..", ["99"])]:
        tightrope(f"sweep study.ini --sizes {sizes} -o out{sizes}")
        found = sorted(path.stem for path in Path(f"out{sizes}").glob("*.h5"))
        assert [name.split("_")[0] for name in found] == [f"neurons={size}" for size in taken]
        assert len(Path(f"out{sizes}/points.txt").read_text().split()) == 3
