"""Turns the results of many runs into figures and conclusions.

Algorithms are compared in two ways. To follow the comparison of each task separately, start with
`analysis.py`. To follow that of whole runs, which solve several tasks, start with `verdict.py`.

- `summary.py` lays out an analysis as tables.
- `curves.py` prepares its convergence curves.
- `findings.py` gives an experiment's verdicts on whole runs.
- `populations.py` compares two algorithms with each at its best population.
- `scaling.py` fits how that cost grows over the sizes that `size_series.py` finds in a plan.
- `expected_cost.py` and `rank_intervals.py` hold the formulas behind a verdict.
- `significance.py` holds the statistical tests and formulas.

docs/experiments.md defines every figure under "What is measured".
"""
