"""Short runs of every preset under every spike rule, and digests of their spikes or rates.

Run through tests/pin-results.sh, it adds the digests that tests/fixtures/digests.json lacks. It
never changes one that is there: a seed gives the same spikes in every release.
"""

import hashlib
import json
import os
import tempfile
from pathlib import Path

import h5py
import numpy as np
from command import Command
from measuring import ROOT

STORED = ROOT / "tests/fixtures/digests.json"

_CODING = "duration = 0.3s"
_RING = "features = 13, population-size = 100, dt = 0.05ms, drive.onset = 30ms, duration = 0.1s"
_RATES = "duration = 0.15s"
_PREDICTIVE_RULES = ("all", "single", "exact", "poisson")
_EI_RULES = ("all", "single", "inhibition-first")

# The keys that make each preset's run short, and the rules that it can use. A preset that is
# not listed runs as it stands.
PRESETS = {
    **dict.fromkeys(
        ["arm", "differentiator", "inhomogeneous", "integrator", "leaky-integrator"],
        (_CODING, _PREDICTIVE_RULES),
    ),
    **dict.fromkeys(["oscillator", "pool", "tracker"], (_CODING, _PREDICTIVE_RULES)),
    **dict.fromkeys(
        ["dale-integrator", "dale-leaky", "dale-menendez", "efficient-ei"], (_CODING, _EI_RULES)
    ),
    **dict.fromkeys(
        ["ring", "ring-balanced", "ring-homogeneous", "ring-homogeneous-ei"], (_RING, ("all",))
    ),
    **dict.fromkeys(["cooperative", "cooperative-2d", "cooperative-adaptation"], (_RATES, ())),
    **dict.fromkeys(["cooperative-balanced", "dynofever", "feedforward"], (_RATES, ())),
}

# Paths through the engine that no preset takes as it stands.
_VARIANTS = {
    "sparse-storage": "oscillator, storage = sparse",
    "sparse-exact": "oscillator, storage = sparse, spike-rule = exact",
    "many-exact": "tracker, neurons = 40000, spike-rule = exact, noise = 3e-4",
    "many-all": "tracker, neurons = 40000, spike-rule = all, quadratic-cost = 1e-2",
    "delay": "integrator, delay = 0.5ms",
    "flaws": "integrator, perturb.failures = 0.2, perturb.weight-noise = 0.1",
    "mistuned": "integrator, perturb.fast-gain = 0.9, perturb.slow-gain = 1.05",
    "silence": "integrator, perturb.silence = 0-99, perturb.late-spike = 0.1s",
    "spread-spikes": "dale-integrator, synapse-tau = 2ms",
    "poisson-drive": f"ring, {_RING}, drive = poisson, wiring = erdos-renyi, refractory = 2ms",
    "pool-sparse": "pool, neurons = 2000, in-degree = 100",
    "pool-random-kernels": "pool, in-degree = 50, kernels = random, dimensions = 2",
}


def cases():
    """The keys of each run, by its name."""
    presets = sorted(path.stem for path in (ROOT / "jobs/presets").glob("*.ini"))
    found = {preset: f"preset = {preset}" for preset in presets if preset not in PRESETS}
    for preset, (keys, rules) in PRESETS.items():
        if not rules:
            found[preset] = f"preset = {preset}, {keys}"
        for rule in rules:
            found[f"{preset}-{rule}"] = f"preset = {preset}, {keys}, spike-rule = {rule}"
    for name, keys in _VARIANTS.items():
        found[name] = f"preset = {keys}" + ("" if "duration" in keys else f", {_CODING}")
    return found


def digest(path):
    with h5py.File(path) as file:
        if "spikes" not in file:
            # The last bit of a rate depends on PETSc's build, so rates get sums and not a hash.
            rates = file["rates/neurons"][()].ravel()
            return [float(np.abs(rates).sum()), float(rates @ np.sin(np.arange(rates.size)))]
        hashed, count = hashlib.sha256(), 0
        for _, group in sorted(file["spikes"].items()):
            count += len(group["node_ids"])
            hashed.update(group["timestamps"][()].astype("<f8").tobytes())
            hashed.update(group["node_ids"][()].astype("<u8").tobytes())
        return f"{count} spikes, {hashed.hexdigest()[:24]}"


def run_cases(tightrope, chosen):
    """Runs the cases in the working folder, and returns their digests."""
    series = (f"[series.{name}], {keys}".replace(", ", "\n") for name, keys in chosen.items())
    Path("study.ini").write_text("\n".join(series))
    tightrope("sweep study.ini --output runs --quiet")
    return {name: digest(f"runs/{name}.h5") for name in chosen}


if __name__ == "__main__":
    stored = json.loads(STORED.read_text())
    missing = {name: keys for name, keys in cases().items() if name not in stored}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        stored |= run_cases(Command(), missing) if missing else {}
    STORED.write_text(json.dumps(stored, indent=1, sort_keys=True) + "\n")
