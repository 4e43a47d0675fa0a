"""Figures and reports of many runs, in which algorithms are compared over several random seeds.

Start with `report.py`, and follow its calls into `charts.py`.

- `report.py` has the public `Report`, and lists the files that an experiment writes.
- `document.py` fills the template `report.html` with a report's text, tables and charts.
- `charts.py` chooses an experiment's figures and gives them captions.
- `curves.py` draws progress against evaluations, and results against a parameter.
- `maps.py` draws heat maps of where an algorithm wins, and of which task helps which.
- `spending.py` draws how many evaluations rival runs need.
- `causes.py` draws how much each difference between single-task and multitask runs matters.
- `populations.py` draws the expected cost against the population.
- `scaling.py` draws the expected cost against the size of the problem.
- `budgets.py` draws how the outcome of the paper's comparison depends on the budget.
"""
