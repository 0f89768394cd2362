"""Settings that are arithmetic in N, K and J."""

import math
import random
from pathlib import Path

import pytest
from command import differences

from tightrope import Run


def used(tightrope, line):
    lines = tightrope(f"run {line} --dry-run").stdout.splitlines()
    return dict(text[8:].split(" = ") for text in lines if text.startswith("# used: "))


def random_formula(generator, depth):
    if depth == 0:
        return generator.choice(["N", "K", "J", "2.", "0.5", "3e-1", "1.5E+1"])
    left, right = (random_formula(generator, generator.randrange(depth)) for _ in range(2))
    shapes = ["{}+{}", "{} - {}", "{}*{}", "{} / {}", "({})^-J^.5*{}", "sqrt({})*-{}", "(-{}^2+{})"]
    return generator.choice(shapes).format(left, right)


def test_random_formulas_give_what_python_gives(tightrope):
    generator, expected = random.Random(1), {}
    while len(expected) < 300:
        formula = random_formula(generator, 4)
        try:
            names = {"N": 50.0, "K": 7.0, "J": 3.0, "sqrt": math.sqrt}
            value = eval(formula.replace("^", "**"), names)
        except (ArithmeticError, ValueError, TypeError):
            continue
        if isinstance(value, float) and "j" not in repr(value):
            expected[formula] = value
    series = [f"[series.s{k}]\ninput.amplitude = 1*({text})" for k, text in enumerate(expected)]
    common = "preset = pool\nneurons = 50\nin-degree = 7\ndimensions = 3\n"
    Path("study.ini").write_text(common + "\n".join(series))
    lines = tightrope("sweep study.ini --dry-run").stdout.splitlines()
    found = [float(line.rpartition("input.amplitude = ")[2]) for line in lines]
    assert found == pytest.approx(list(expected.values()), rel=1e-13)


def test_counts_are_rounded_and_sizes_may_follow_each_other(tightrope):
    assert used(tightrope, "pool --neurons 27 --in-degree N/4")["in-degree"] == "7"
    assert used(tightrope, "pool --neurons 4*K --in-degree 25")["neurons"] == "100"
    assert used(tightrope, "pool --neurons 101 --noise K")["noise"] == "100"  # all others
    assert used(tightrope, "pool --neurons 100 --delay '20/N ms'")["delay"] == "0.2ms"


def test_other_models_have_their_own_sizes(tightrope):
    ring = used(tightrope, "ring --population-size 500 --noise N/K/5")
    assert ring == {"noise": "2"}
    assert used(tightrope, "efficient-ei --noise N/100+J") == {"noise": "7"}
    Path("kernels.txt").write_text("1 0\n2 1\n-1 3\n")
    assert used(tightrope, "dynofever --kernels kernels.txt --duration 'N ms'")["duration"] == "3ms"


def test_the_numbers_used_are_reported_after_reference_size(tightrope):
    line = "tracker --neurons 800 --noise 0.8/N --scale-dt true --duration 'N/8 ms'"
    expected = {"noise": "0.00025", "kernels.size": "0.05", "dt": "0.05ms", "duration": "0.1s"}
    assert expected.items() <= used(tightrope, line).items()
    tightrope(f"run {line} -o run.h5")
    run = Run("run.h5")
    assert run.config["noise"] == "0.8/N"
    assert expected.items() <= run.used.items()
    assert run.summary["used_noise"] == pytest.approx(0.00025)
    assert run.summary["used_linear_cost"] == pytest.approx(2.5e-6)
    assert run.summary["used_duration_ms"] == pytest.approx(100)


def test_a_formula_runs_as_its_number_does_and_follows_a_new_size(tightrope):
    tightrope("run pool --neurons 128 --in-degree N/2 --duration 0.2s -o formula.h5")
    tightrope("run pool --neurons 128 --in-degree 64 --duration 0.2s -o number.h5")
    assert set(differences("formula.h5", "number.h5")) == {
        "@config",
        "@used",
        "summary@used_in_degree",
    }
    assert used(tightrope, "formula.h5 --neurons 32")["in-degree"] == "16"


@pytest.mark.parametrize(
    "flag", ["input N/4", "input (N/4)", "input sqrt(N)*5", "input.amplitude 50+50"]
)
def test_a_formula_may_stand_where_a_word_or_a_list_could(tightrope, flag):
    tightrope(f"run pool --duration 50ms --{flag} -o formula.h5")
    tightrope("run pool --duration 50ms -o number.h5")
    assert Run("formula.h5").summary["rmse"] == Run("number.h5").summary["rmse"]


def test_a_duration_that_is_a_formula_can_be_extended(tightrope):
    line = "run pool --neurons 100 --resume -o run.h5 --duration"
    tightrope(f"{line} 'N ms'")
    assert "is complete" in tightrope(f"{line} 0.1s").stdout
    assert "resumes at 0.1 s" in tightrope(f"{line} '2*N ms'").stdout


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--noise 2.4/n", ["--noise", "'n' is unknown"]),
        ("--noise 2N", ["--noise", "product with *"]),
        ("--noise N**2", ["power with ^"]),
        ("--noise (1+N", ["closing bracket"]),
        ("--noise 1/", ["ends where"]),
        ("--noise " + "(" * 5000, ["nested too deeply"]),
        ("--noise sqrt(1-N)", ["no finite number at N = 400"]),
        ("--noise 1-N", ["which is -399 at N = 400", "negative"]),
        ("--delay 20/N", ["needs a unit"]),
        ("--delay '20/N ms'", ["0.05ms", "whole number of steps"]),
        ("--in-degree N", ["--in-degree", "only 399 others"]),
        ("--in-degree N/1000", ["--in-degree", "from 1"]),
        ("--in-degree K/2", ["--in-degree", "depends on this key"]),
        ("--neurons 4*K", ["--neurons", "depends on this key"]),
        ("--dimensions 2 --input.amplitude '1/N 2'", ["only for one number"]),
        ("--in-degree 10 --storage factored", ["--storage", "no factors"]),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_a_bad_formula_or_in_degree_is_refused_by_name(tightrope, flags, words):
    tightrope.refuses(f"run pool {flags} -o run.h5", *words)


def test_a_model_without_an_in_degree_has_no_k(tightrope):
    tightrope.refuses("run efficient-ei --noise 1/K -o run.h5", "--noise", "has no K")


def test_a_study_with_one_invalid_point_is_refused_before_its_first_run(tightrope):
    Path("study.ini").write_text("preset = pool\nin-degree = N-100\ngrid.neurons = 400, 50")
    tightrope.refuses(
        "sweep study.ini -o out", "study.ini:2", "-50 at N = 50", "neurons=50", ranks=2
    )


def test_formulas_on_one_axis_get_files_of_their_own(tightrope):
    Path("study.ini").write_text(
        "preset = pool\nduration = 1ms\ngrid.noise = 2/N, 2*N, 2^-N, (2)/N"
    )
    tightrope("sweep study.ini -o out")
    assert len({Run(path).config["noise"] for path in Path("out").glob("*.h5")}) == 4
