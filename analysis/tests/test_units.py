"""Times with units, which the analysis must read as the program does."""

from pathlib import Path

import pytest

from tightrope import Run, cli
from tightrope.grouping import by_setting
from tightrope.units import is_time, seconds


@pytest.mark.parametrize(
    "text", ["0.0005h", "0.03min", "1.8s", "+18e2 ms", "1800000us", "1.8e6\u00b5s", "1.8E6\u03bcs"]
)
def test_a_time_is_read_as_the_program_reads_it(tightrope, text):
    tightrope(f"run tracker --neurons 4 --duration '{text}' -o run.h5")
    run = Run("run.h5")
    assert [seconds(text), run.duration] == pytest.approx([1.8, 1.8])
    assert list(by_setting([run], "duration")) == pytest.approx([1800])


@pytest.mark.parametrize("text", ["", "5", "ms", "-1s", "1m", "1,5s", "infs", "1s 2s", "auto"])
def test_other_text_is_no_time(text):
    assert not is_time(text)
    with pytest.raises(ValueError, match="is no time"):
        seconds(text)


def test_the_command_line_takes_every_unit_and_explains_a_missing_one(tightrope, capsys):
    tightrope("run tracker --neurons 4 --duration 0.1s -o run.h5")
    assert cli.main(["plot", "run.h5", "--start", "500us", "--stop", "1min"]) == 0
    assert Path("run.png").exists()
    with pytest.raises(SystemExit):
        cli.main(["plot", "run.h5", "--start", "5"])
    assert "such as 0.5s" in capsys.readouterr().err
