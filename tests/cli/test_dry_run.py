"""--dry-run --ranks estimates a run of any size without starting it."""

from pathlib import Path

import pytest
from measuring import estimates

from tightrope import Run

BILLION = "pool --neurons 1e9 --in-degree 1000"


def test_a_run_far_beyond_this_machine_is_estimated_and_not_refused(tightrope):
    text = tightrope(f"run {BILLION} --dry-run --ranks 1024").stdout
    assert "on each of 1024 ranks" in text
    # 1e9 neurons fire at 5 Hz for 2 s, at 16 bytes a spike, and each has a kernel and a threshold.
    assert "result size: 176 GB at 5 Hz" in text
    tightrope.refuses(f"run {BILLION} --dry-run", "memory")


def test_the_memory_of_a_rank_falls_with_the_ranks():
    empty = estimates("pool --neurons 25", 1)[0]
    few, many = (estimates(BILLION, ranks)[0] - empty for ranks in (1024, 16384))
    assert 4e12 / 1024 < few < 1.5 * 4e12 / 1024  # 1e12 synapses of 4 bytes
    assert many - few / 16 == pytest.approx(5e5 * 96 * 15 / 16, rel=0.1)  # the spikes of a step


def test_a_rank_of_a_ring_keeps_rows_only_for_the_features_that_it_hears():
    def memory(features, ranks):
        """A rank's share is a tenth of a feature, and no spike is long on its way."""
        ring = f"ring --features {features} --population-size 1e7 --in-degree 4 --duration 0.01ms"
        return estimates(f"{ring} --runaway-rate none", ranks)[0]

    assert memory(100, 1000) < 1.1 * memory(10, 100)


def test_spikes_on_their_way_are_counted():
    extra = estimates(f"{BILLION} --delay 10.1ms", 16384)[0] - estimates(BILLION, 16384)[0]
    assert extra > 1e9 * 5 * 0.01 * 16  # 5 Hz for 10 ms, with a step and an id for each


def test_the_number_of_ranks_that_a_refusal_names_is_just_enough(tightrope):
    refusal = tightrope(f"run {BILLION} --dry-run --ranks 8", status=2).stderr
    enough = int(refusal.split("at least ")[1].split()[0])
    tightrope(f"run {BILLION} --dry-run --ranks {enough}")
    tightrope.refuses(f"run {BILLION} --dry-run --ranks {enough - 1}", f"at least {enough}")


@pytest.mark.parametrize(
    "line",
    [
        "pool --neurons 2e4 --in-degree 100",
        "efficient-ei --duration 0.2s --record.voltages 0-49 --record.currents 0-9",
        "cooperative",
    ],
)
def test_the_size_of_the_result_is_right_at_the_run_s_own_rate(tightrope, line):
    _, without_spikes, per_hertz = estimates(line, 1)
    tightrope(f"run {line} -o run.h5")
    run = Run("run.h5")
    spikes = sum(run.summary.get(f"rate_{name}", 0) * size for name, size in run.sizes.items())
    estimate = without_spikes + per_hertz * spikes / sum(run.sizes.values())
    assert estimate == pytest.approx(Path("run.h5").stat().st_size, rel=0.2)


def test_a_sweep_is_estimated_for_the_given_ranks(tightrope):
    def memory(ranks):
        line = f"sweep scaling --sizes 1e7.. --dry-run --ranks {ranks}"
        return float(tightrope(line).stdout.split("needs ")[1].split(" MB")[0])

    assert memory(64) < memory(1) / 2


def test_ranks_is_refused_where_it_has_no_meaning(tightrope):
    tightrope.refuses("run tracker --ranks 4 -o run.h5", "--ranks", "mpirun")
    tightrope.refuses("sweep scaling --ranks 4 -o out", "--ranks", "--dry-run")
    tightrope.refuses("tune --field-size 5 --dry-run --ranks 4", "--ranks")
    for count in ("0", "-2", "1.5", "many", "1e12"):
        tightrope.refuses(f"run tracker --dry-run --ranks={count}", "--ranks")
