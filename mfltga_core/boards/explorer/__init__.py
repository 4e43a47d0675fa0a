"""The board of the Explorer page, which shows two ways to solve the same tasks side by side.

In the multitask run (MT), one population works on all tasks. In the single-task run (ST), each task
has a population of its own. `boards/__init__.py` explains boards and their presenters.

Start with `presenter.py`, which lays out the page and carries out the user's commands.

- `heading.py` writes the introduction and the banner with the verdict, at the top.
- `main_figures.py` lays out the convergence plot, the trees and the solutions.
- `subtitles.py` says in a line or two what each of those figures is.
- `narration.py` writes the sentence under the main figures.
- `tabs.py` builds the Numbers, Population and Transfer tabs below that.
- `why.py` builds the Why tab, on the causes of the difference between MT and ST.
- `best_population.py` builds the foot of that tab, which gives each side its best population.
- `linkage_tab.py` builds the Linkage tab, on how well a run has learnt which genes go together.
- `tour.py` walks a newcomer through the page.
- `replay.py` exports the whole run as one HTML file.
"""
