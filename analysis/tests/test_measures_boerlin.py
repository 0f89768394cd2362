"""The judges of Boerlin et al. (2013) tell a network that meets a claim from one that does not."""

from pathlib import Path

import pytest

from tightrope.report.boerlin import tracking as judges
from tightrope.report.judging import complete_study


@pytest.mark.parametrize(
    ("judge", "study", "flaw"),
    [
        (judges.postsynaptic_potentials, "boerlin-psp", "--perturb.slow-gain 0.9"),
        (judges.late_spike, "boerlin-late-spike", "--perturb.late-spike none"),
        (judges.silencing, "boerlin-silencing", "--perturb.silence 0"),
    ],
)
def test_a_claim_holds_as_published_and_fails_with_a_flaw(tightrope, judge, study, flaw):
    for folder, flags, holds in [("good", "", True), ("flawed", flaw, False)]:
        tightrope(f"sweep {study} --seed 1 {flags} -o {folder}/{study}")
        assert judge(complete_study(Path(folder, study))).holds == holds
