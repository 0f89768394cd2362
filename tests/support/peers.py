"""Runs other simulators in an environment of their own: TIGHTROPE_PEERS, or else build/peers."""

import functools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import BUILD, ROOT

MODELS = ROOT / "tests/benchmarks/peer_models"
ENVIRONMENT = Path(os.environ.get("TIGHTROPE_PEERS", BUILD / "peers")).resolve()


@functools.cache
def _python():
    python = ENVIRONMENT / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    install = [python, "-m", "pip", "--quiet", "install", "-r", MODELS / "requirements.txt"]
    subprocess.run(install, check=True)
    return python


def run_peer(model, parameters):
    """Returns what the model passed to exchange.answer(), and the time of its whole command."""
    command = [_python(), MODELS / f"{model}.py"]
    # ANNarchy's CMake files take the first Python on the path.
    variables = os.environ | {"PATH": f"{_python().parent}{os.pathsep}{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "parameters.npz"), **parameters)
        start = time.perf_counter()
        done = subprocess.run([*command, folder], env=variables, stdout=subprocess.PIPE, text=True)
        whole = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(f"{done.stdout}{model} failed with status {done.returncode}")
        with np.load(Path(folder, "answer.npz")) as file:
            answer = {name: value if value.ndim else value.item() for name, value in file.items()}
    return answer | {"whole_seconds": whole}
