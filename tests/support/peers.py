"""Runs other simulators, in an environment of their own."""

import functools
import json
import os
import subprocess
import sys
import tempfile
import time

from measuring import BUILD, ROOT

MODELS = ROOT / "tests/benchmarks/peer_models"


@functools.cache
def _python():
    python = BUILD / "peers/bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", BUILD / "peers"], check=True)
    install = [python, "-m", "pip", "--quiet", "install", "-r", MODELS / "requirements.txt"]
    subprocess.run(install, check=True)
    return python


def run_peer(model, parameters):
    """The script takes its parameters as JSON and a new folder, and answers in its last line."""
    command = [_python(), MODELS / f"{model}.py"]
    # ANNarchy's CMake files take the first Python on the path.
    environment = os.environ | {"PATH": f"{_python().parent}{os.pathsep}{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        output = subprocess.check_output(
            [*command, folder], input=json.dumps(parameters), text=True, env=environment
        )
        return {**json.loads(output.splitlines()[-1]), "whole_seconds": time.perf_counter() - start}
