"""The board of the Crossover page, which replays one generation of a run in slow motion.

It opens on an overview of the whole algorithm, which leads to three *close-ups*: one crossover
step by step, the building of a linkage tree, and the whole generation at once.

A linkage tree groups the genes whose values go together in the
population. Each of its branches is a *mask*: a set of genes that crossover swaps as one piece.
`boards/__init__.py` explains boards and their presenters.

Start with `presenter.py`, which lets the user choose a close-up and hands over to its presenter.

- `overview.py` shows the stages of a generation in one live picture.
- `masks.py` shows the crossover of one pair of parents, mask by mask.
- `merges.py` shows how the linkage tree is built.
- `generation.py` shows all pairs and individuals of the generation.
- `mixing.py` replaces `masks.py` and `generation.py` for MF-GOMEA, an algorithm without pairs.
- `stepper.py` moves through the steps of a close-up as the playback bar asks.
- `opening.py` finds an instructive moment for the page to open on.
"""
