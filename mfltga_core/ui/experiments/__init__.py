"""The Experiments and Paper pages.

An experiment repeats runs over many seeds and tests whether the algorithms differ. Its plan lists
the tasks, algorithms, parameters and seeds (see docs/experiments.md).

- `page` puts the Experiments page together. Start reading there.
- `form` is its sidebar, where the user composes a plan.
- `background` runs a browser tab's experiment on a thread, whichever page is showing.
- `results` draws an experiment's conclusion, charts, tables and downloads.
- `paper_page` sets the results published by Binh et al. beside those of this program.
"""
