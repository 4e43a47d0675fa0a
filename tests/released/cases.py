"""The runs that were recorded from release 76ea59f, through its public functions alone.

To record them again, run this file with that release on the path.
"""

import hashlib
import json
from pathlib import Path

import numpy as np

from mfltga_core import FunctionTask, save, start

FOLDER = Path(__file__).parent
ALGORITHMS = ("mfltga", "ltga", "c-mfea", "e-mfea", "ga", "mf-gomea", "gomea")
PAIRS = {
    "traps": ("trap:k=4,m=8,shuffle=1", "trap:k=5,m=6,target=2"),
    "graphs": ("kmeans-50", "slide-18"),
    "mixed": ("nk:n=30,k=3,seed=2", "grid-50"),
    "hard-graphs": ("nonmetric-60", "sparse-80"),
    "three": ("trap:k=3,m=9", "steps", "nk:n=20,k=2,seed=1"),
}
OPTIONS = {
    "defaults": {},
    "adaptive": {"transfer": "adaptive", "shared_tree": True, "full_budget": True},
    "mutation": {"transfer": 0.3, "mutation": 0.02, "max_punishment": 1, "encoding": "cayley"},
}
BUDGET = 12_000
SAVED_AT = 5_500


def steps(genes):
    return float(np.abs(np.diff(genes) - 1).sum())


FUNCTIONS = {"steps": FunctionTask(steps, 12, 12, optimum=0)}
CASES = [
    f"{algorithm}_{pair}_{options}"
    for algorithm in ALGORITHMS
    for pair in PAIRS
    for options in OPTIONS
    if algorithm != "e-mfea" or pair == "graphs"
]
SAVED = [case for case in CASES if case.endswith(("graphs_defaults", "three_adaptive"))]


def begin(case, **more):
    algorithm, pair, options = case.split("_")
    tasks = [FUNCTIONS.get(name, name) for name in PAIRS[pair]]
    settings = {"population": 21, "budget": BUDGET, "seed": 7, **OPTIONS[options], **more}
    if "gomea" in algorithm and __name__ != "__main__":
        settings["revision"] = 1
    return start(*tasks, algorithm=algorithm, **settings)


def moment(run):
    """Where a run stands. The digest is of whole numbers, so that it holds on any machine."""
    snapshot = run.snapshot()
    tasks = []
    for state in snapshot.tasks:
        arrays = state.genes, state.members, state.curve.evaluations
        digest = hashlib.sha256(repr([a.astype(int).tolist() for a in arrays]).encode())
        counts = state.evaluations, state.fitness_calls, state.evaluations_to_optimum
        tasks.append([float(f"{state.best:.9g}"), *counts, digest.hexdigest()[:12]])
    return [snapshot.generation, snapshot.pair, *tasks]


def moments(run):
    """In the middle, at the end, and back near the start."""
    found = []
    for evaluations in SAVED_AT, BUDGET, 1_000:
        run.seek(evaluations)
        found.append(moment(run))
    return found


if __name__ == "__main__":
    lines = [f"{json.dumps(case)}: {json.dumps(moments(begin(case)))}" for case in CASES]
    (FOLDER / "moments.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for case in SAVED:
        halfway = begin(case)
        halfway.seek(SAVED_AT)
        save(halfway, FOLDER / f"{case}.mfltga")
