"""Sets runs of different algorithms side by side, and says which algorithm does better.

An *experiment* repeats runs over many seeds and stores their results. Start with `plan.py`, which
says what an experiment runs, and then read `runner.py`, which runs it. docs/experiments.md is the
manual.

- `results.py` holds what the runs found, and reads and writes the results file.
- `folder.py` adds each finished run to that file, so that an interrupted experiment can go on.
- `facts.py` describes a task well enough to notice when it has been changed.
- `iohanalyzer.py` exports results for IOHanalyzer, an outside tool that plots benchmarks.
- `scenarios.py` and `ready.py` hold the examples that the app offers.
- `execution/` does the runs in other processes or on a cluster.
- `statistics/` turns results into tables, significance tests and verdicts.
- `live/` holds the comparisons that a user steps through in the app.
- `paper/` repeats the experiments of the paper that introduced the algorithm.

These words are used throughout:

- A *task* is one optimisation problem. A *multitask* (MT) algorithm solves several with one
  population, and a *single-task* (ST) algorithm solves each alone.
- An *evaluation* is the scoring of one candidate solution. A *total* is the number of evaluations
  that a run has spent on all its tasks together, and the *budget* is the most that it may spend.
- A *spec* (`engine.spec.RunSpec`) names a run's tasks, algorithm, parameters and seed.
- A task is *solved* once a run has reached its known optimum.
"""
