"""Figures of what happens inside a run of a genetic algorithm.

`docs/algorithm.md` explains the algorithm. Start with `population.py`, which is short.

`overview.py` draws the whole algorithm as one diagram, from the data in `overview_moment.py`.

Progress over time:

- `convergence.py` draws the best value so far, as a stack of the plots in `convergence_plot.py`.
- `gaps.py` puts the values of different tasks on one scale for those plots.
- `trail.py` draws how good the linkage tree is, and how diverse the population.
- `transfer.py` draws how much the tasks help each other, and how alike they are.

The population, and the linkage tree that is learnt from it:

- `population.py` draws the individuals' genes as a heat map.
- `distances.py` draws how strongly each two genes depend on each other.
- `dendrogram.py` draws the tree.

Mating:

- `generation.py` draws every pair of one generation.
- `crossover.py` draws one pair's crossover, step by step.

Figures for the app's lessons:

- `deception.py` draws how a trap function misleads a search.
- `mask_yield.py` draws how often swaps of different sets of genes succeed.
- `skills.py` draws how a population divides between two tasks.
- `tiles.py` draws genomes as rows of tiles.
"""
