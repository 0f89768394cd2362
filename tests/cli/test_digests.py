"""The same settings and seed give the same spikes in every release.

The digests of the pool come from the release that brought it, and all others from commit 352f6c9.
"""

import json

import pytest
from digests import STORED, cases, run_cases


def test_every_preset_and_rule_gives_its_released_spikes_or_rates(tightrope):
    stored, found = json.loads(STORED.read_text()), run_cases(tightrope, cases())
    assert found.keys() == stored.keys(), "tests/pin-results.sh adds the digest of a new preset"
    for name, expected in stored.items():
        if isinstance(expected, str):
            assert not expected.startswith("0 spikes"), name
            assert found[name] == expected, name
        else:  # rates agree across builds and ranks to 1e-12
            assert expected[0] > 0, name
            assert found[name] == pytest.approx(expected, abs=1e-12 * expected[0], rel=0), name
