"""The comparisons that a user watches and steps through on the Explorer, the app's main page.

Each sets a multitask run (MT: one population solves all tasks) beside a single-task run (ST: each
task is solved alone). Start with `roles.py`, which names these runs and the optional extra ones,
and then read `comparison.py`, which moves them forwards and back together.

- `study.py` repeats a comparison over many seeds in the background.
- `causes.py` says from those seeds why MT differs from ST.
- `ladder.py` repeats it at several populations, to find each side's best.
- `saved_comparison.py` saves a comparison and opens it again.
- `exports.py` writes one as a CSV table or as a Python script.
"""
