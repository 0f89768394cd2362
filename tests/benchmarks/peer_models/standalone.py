"""Starts and times the Brian2 models. They keep its flags, -O3 -march=native -ffast-math."""

import brian2 as b2
import exchange


def start(dt):
    """Returns the parameters."""
    given = exchange.parameters()
    b2.set_device("cpp_standalone", directory=str(exchange.FOLDER / "brian2"))
    b2.defaultclock.dt = dt
    b2.prefs.codegen.cpp.extra_compile_args_gcc += given["compiler_flags"].split()
    # Zero leaves OpenMP out, which is faster than one thread of it.
    b2.prefs.devices.cpp_standalone.openmp_threads = given["cores"] if given["cores"] > 1 else 0
    return given


def answer(spikes, drawing_seconds=0):
    """Construction is what the compiled program does outside its loop, and any time that the
    script spent drawing synapses. Compiling is not in it."""
    loop = b2.device._last_run_time
    build = b2.device.timers["run_binary"] - loop + drawing_seconds
    exchange.answer(b2.__version__, build, loop, spikes.t_[:] / b2.defaultclock.dt_, spikes.i[:])
