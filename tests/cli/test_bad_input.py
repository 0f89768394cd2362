"""Bad flags, commands and files are refused with one message that names the fault."""

from pathlib import Path

import h5py
import pytest


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--nuerons 5", ["nuerons", "did you mean 'neurons'"]),
        ("--spike-rule exakt", ["spike-rule", "exakt", "did you mean 'exact'"]),
        ("--storage dense", ["storage", "dense", "factored"]),
        ("--forse", ["forse", "'force'"]),
        ("--duration 2", ["duration 2", "unit", "2s"]),
        ("--duration 0.11ms", ["duration 0.11ms", "whole number of steps", "0.2ms"]),
        ("--duration -1s", ["duration -1s", "negative"]),
        ("--dt 0ms", ["dt 0ms", "positive"]),
        ("--noise -1", ["noise -1", "negative"]),
        ("--noise nan", ["noise nan", "finite"]),
        ("--linear-cost inf", ["linear-cost inf", "finite"]),
        ("--neurons 0", ["neurons 0", "whole number"]),
        ("--neurons -5", ["neurons -5", "whole number"]),
        ("--system-matrix '1 2; 3 4' --dimensions 3", ["system-matrix", "3 x 3"]),
        ("--system-matrix '1 2 3; 4 5 6'", ["system-matrix", "square"]),
        ("--initial-state '1 2'", ["initial-state 1 2", "row of 1"]),
        ("--kernels '1; 2'", ["kernels 1; 2", "400 x 1"]),
        ("--input.amplitude '1 2'", ["input.amplitude", "1 x 1"]),
        ("--input.times '1s 0s'", ["input.times", "after"]),
        ("--input.frequency 3", ["input.frequency 3", "no effect"]),
        ("--dt 100ms", ["dt 100ms", "unstable", "below 50ms"]),
        ("--system-matrix -30000", ["dt", "unstable", "below 0.0667ms"]),
        ("--delay 0.25ms", ["delay 0.25ms", "whole number of steps"]),
        ("--delay=-1ms --spike-rule exact", ["delay", "-1ms"]),
        ("--record.voltages 400", ["record.voltages 400", "0 to 399"]),
        ("--measure-from 9s", ["measure-from 9s", "before the end"]),
        ("--neurons 1e13", ["neurons 1e13", "memory", "more nodes"]),
        ("--neurons 1e7 --storage sparse", ["neurons 1e7", "--storage factored"]),
        ("--storage sparse --spike-rule exact --exact-search candidates", ["needs factored"]),
        ("--input 1 2", ["'2'", "quote"]),
    ],
)
def test_a_bad_flag_is_refused_by_name(tightrope, flags, words):
    tightrope.refuses(f"run integrator {flags} --output run.h5", *words)


def test_a_bad_command_or_source_is_refused(tightrope):
    tightrope.refuses("rnu", "did you mean 'run'")
    tightrope.refuses("run traker -o run.h5", "did you mean 'tracker'")
    tightrope.refuses("run tracker", "--output")
    tightrope.refuses("run tracker -o nowhere/run.h5", "nowhere", "create it")
    tightrope.refuses("run tracker -o . --force", "not a file")
    tightrope.refuses("run . -o run.h5", "cannot read")


def test_a_foreign_damaged_or_newer_file_is_refused(tightrope):
    h5py.File("foreign.h5", "w").close()
    tightrope.refuses("run foreign.h5 -o run.h5", "no Tightrope result")
    tightrope("run tracker --duration 1ms -o newer.h5")
    Path("cut.h5").write_bytes(Path("newer.h5").read_bytes()[:3000])
    tightrope.refuses("run cut.h5 -o run.h5", "damaged")
    with h5py.File("newer.h5", "r+") as file:
        file.attrs["format_version"] = 99
    tightrope.refuses("run newer.h5 -o run.h5", "format version 99")


def test_several_ranks_print_one_message_with_file_and_line(tightrope):
    Path("study.ini").write_text("preset = tracker\n\nnuerons = 5\n")
    tightrope.refuses("run study.ini -o run.h5", "study.ini:3", "'neurons'", ranks=3)
    tightrope.refuses("run absent.ini -o run.h5", "absent.ini", ranks=3)


def test_a_duration_may_be_a_whole_number_of_steps_up_to_rounding(tightrope):
    assert "10000 steps" in tightrope("run tracker --duration 1.02s --dt 0.102ms --dry-run").stdout
