"""Starts what open tabs leave running: a comparison's many seeds, and an experiment.

test_app.py runs this text in a process of its own.
"""

import threading

import mfltga_core
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.pool import BackgroundPool
from mfltga_core.experiments.live.study import Study
from mfltga_core.files.catalogue import find_problem

tasks = ("slide-18", "grid-50")
endless = {"budget": 10**9, "full_budget": True}
study = Study(
    BackgroundPool(2), RunSpec(tasks=tasks, **endless), [find_problem(name) for name in tasks]
)
study.start()


def keep_watching():
    while not threading.Event().wait(0.2):
        study.watch(["mt", "st"])


def run_experiment():
    mfltga_core.experiment(tasks, workers=2, out="out", **endless)


for work in keep_watching, run_experiment:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
