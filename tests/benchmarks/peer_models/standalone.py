"""What the Brian2 models share. They keep its default flags, -O3 -march=native -ffast-math."""

import json
import sys

import brian2 as b2


def start(dt):
    """Returns the parameters."""
    b2.set_device("cpp_standalone", directory=f"{sys.argv[1]}/brian2")
    b2.defaultclock.dt = dt
    given = json.load(sys.stdin)
    # Zero leaves OpenMP out, which is faster than one thread of it.
    b2.prefs.devices.cpp_standalone.openmp_threads = given["cores"] if given["cores"] > 1 else 0
    return given


def answer(rates, drawing_seconds=0):
    """Construction is what the compiled program does outside its loop, and any time that the
    script spent drawing synapses. Compiling is not in it."""
    loop = b2.device._last_run_time
    build = b2.device.timers["run_binary"] - loop + drawing_seconds
    times = {"build_seconds": build, "loop_seconds": loop}
    print(json.dumps({"rates": list(rates), "version": b2.__version__, **times}))
