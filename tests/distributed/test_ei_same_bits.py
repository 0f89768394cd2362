"""Both families of E-I networks give the same bits on any number of ranks."""

from pathlib import Path

from command import differences

from tightrope.reader import find_runs

STUDY = """
record.voltages = all
[series.efficient]
preset = efficient-ei
neurons = 101
duration = 6ms
record.lag = 0.1ms
input.amplitude = 20000
inhibitory.rate-tau = 20ms
grid.spike-rule = all, inhibition-first
[series.fewer-i-than-ranks]
preset = efficient-ei
neurons = 24
duration = 6ms
input.amplitude = 50000
[series.menendez]
preset = dale-menendez
duration = 20ms
input.times = 0s 8ms; 10ms 18ms
input.amplitude = 100; -200
grid.spike-rule = all, single, inhibition-first
[series.variants]
preset = dale-menendez
duration = 20ms
input = 100
dimensions = 2
synapse-tau = 2ms
noise = 1e-3
inhibitory.decoder-leak = 9
perturb.weight-noise = 0.1
[series.leaky]
preset = dale-leaky
duration = 20ms
input = -200
"""


def test_both_families_are_the_same_bits_on_any_number_of_ranks(tightrope):
    Path("study.ini").write_text(STUDY)
    for ranks in (1, 2, 3, 7):
        tightrope(f"sweep study.ini --output {ranks} --quiet", ranks)
    runs = find_runs(Path("7"))[0]
    assert len(runs) == 8
    for run in runs:
        assert run.ranks == 7
        assert min(run.summary["rate_E"], run.summary["rate_I"]) > 0, run.path
        for ranks in "123":
            assert differences(run.path, Path(ranks, run.path.name)) == [], (run.path, ranks)
