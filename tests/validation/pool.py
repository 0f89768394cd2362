"""The pool against its reference values, and a billion synapses on one rank and on three."""

from command import differences
from measuring import Goals, timed_run
from pool_values import BIAS_TOLERANCE, FLUCTUATION_TOLERANCE, QUICK, SETTLED, SLOW, decoded_error

goals = Goals()
for flags, bias, fluctuation in QUICK + SLOW:
    print(flags)
    with timed_run(f"pool {flags} --measure-from {SETTLED}s") as run:
        mean, deviation = decoded_error(run)
    for name, found, expected, tolerance in [
        ("bias", run.summary["bias"], abs(bias), BIAS_TOLERANCE),
        ("decoded bias", mean, bias, BIAS_TOLERANCE),
        ("fluctuation", run.summary["fluctuation"], fluctuation, FLUCTUATION_TOLERANCE),
        ("decoded fluctuation", deviation, fluctuation, FLUCTUATION_TOLERANCE),
    ]:
        goals.check(f"{name} over {expected}", found / expected, 1 - tolerance, 1 + tolerance)

BILLION = "pool --neurons 1e6 --in-degree 1000 --duration 0.3s --record.voltages 0-9,500000,999999"
with timed_run(BILLION) as one, timed_run(BILLION, ranks=3) as three:
    print(f"a billion synapses: {len(one.spikes().times)} spikes")
    goals.check("items that differ on 3 ranks", len(differences(one.path, three.path)), 0, 0)
goals.exit()
