"""The studies of the E-I networks, cut short, through their figures and judges."""

from pathlib import Path

import pytest

from tightrope.ei.figures import STUDY_FIGURES
from tightrope.ei.published import koren_table, menendez_table
from tightrope.reader import find_runs
from tightrope.report.koren import claims as koren
from tightrope.report.menendez import claims as menendez


def sweep(tightrope, study, flags):
    tightrope(f"sweep {study} {flags} --output {study} --quiet")
    return find_runs(Path(study))[0]


def holds(source, figure, *studies):
    return next(claim for claim in source.claims if claim.figure == figure).judge(*studies).holds


@pytest.mark.parametrize(
    ("study", "flags", "xs"),
    [
        ("koren-size", "--neurons 25,100 --duration 0.1s", [25, 100]),
        ("dale-dimensions", "--dimensions 1,3 --duration 0.2s", [1, 3]),
    ],
)
def test_a_studys_figure_draws_its_runs_errors_over_its_axis(tightrope, study, flags, xs):
    runs = sweep(tightrope, study, f"--seed 1 {flags}")
    x, y = STUDY_FIGURES[study](runs).axes[0].lines[0].get_data()
    smallest = next(run for run in runs if f"={xs[0]}_" in run.path.name).summary
    expected = smallest["rmse"] / 3**0.5 if study == "koren-size" else smallest["relative_error"]
    assert list(x) == xs
    assert y[0] == pytest.approx(expected)


def test_a_noisier_network_than_korens_keeps_its_jumps_but_not_its_rates(tightrope):
    runs = sweep(tightrope, "koren", "--seed 1 --duration 0.2s --noise 8")
    verdicts = [holds(koren.SOURCE, f"Fig. {name}", runs) for name in ("1B", "2A", "2B")]
    assert verdicts == [False, True, True]
    assert holds(koren.SOURCE, "Fig. 1A")


def test_a_network_without_a_stimulus_misses_the_published_rows(tightrope):
    runs = sweep(tightrope, "koren-ranges", "--seed 1 --duration 20ms --input.amplitude 0")
    assert not holds(koren.SOURCE, "Fig. 2C, D (error)", runs)
    assert len(koren_table(runs).splitlines()) == 1 + 6 * 2


def test_menendezs_claims_hold_for_his_network_and_not_for_one_that_leaks_more(tightrope):
    runs = sweep(tightrope, "menendez", "--seed 1")
    assert all(holds(menendez.SOURCE, f"Fig. {number}", runs) for number in (4, 6, 14))
    row = next(line for line in menendez_table(runs).splitlines() if "algorithm-4" in line)
    (fourth,) = (run for run in runs if run.series == "algorithm-4")
    assert row.split()[1:3] == ["0.0815", f"{fourth.summary['relative_error']:.3g}"]

    runs = sweep(tightrope, "menendez", "--seed 1 --voltage-leak 100 --force")
    assert not holds(menendez.SOURCE, "Fig. 4", runs)


@pytest.mark.parametrize("motion", [0, 20])
def test_dynofever_holds_only_if_its_rates_wander(tightrope, motion):
    flags = f"--seed 1 --neurons 20 --duration 0.4s --null-motion {motion} --rate-leak 100"
    assert holds(menendez.SOURCE, "§4", sweep(tightrope, "menendez-dynofever", flags)) == (
        motion > 0
    )
