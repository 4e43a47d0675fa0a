"""The simpler algorithms that the paper compares with: C-MFEA, E-MFEA and a plain GA.

MFEA is the multifactorial evolutionary algorithm: a genetic algorithm (GA) in which one population
solves several problems (tasks), and each individual works on one of them. Unlike MF-LTGA, it does
not learn which genes belong together. C-MFEA crosses strings of genes, and E-MFEA crosses the edges
of trees in a graph. The plain GA is C-MFEA on one task at a time. See docs/algorithm.md, Baselines.

    breeding.py  The compiled loop of generations. Start here.
    search.py    The two algorithms as the engine steps, saves and rewinds them.
    strings.py   C-MFEA's crossover and mutation.
    trees.py     E-MFEA's individuals, with their crossover and mutation.
"""

from dataclasses import replace

from mfltga_core.algorithms.declaration import Algorithm

_C_MFEA = Algorithm(
    name="c-mfea",
    label="C-MFEA",
    help="A baseline of the paper: one-point crossover on the unified genes.",
    search=f"{__name__}.search:CMFEA",
    line_style=("#cc79a7", "12px,4px"),
    parameters=("population", "transfer", "mutation"),
    defaults={"transfer": 0.5, "mutation": 0.05},
    encoding="cayley",
    can_adapt_transfer=False,
)

ALGORITHMS = (
    _C_MFEA,
    replace(
        _C_MFEA,
        name="e-mfea",
        label="E-MFEA",
        help="A baseline of the paper: crossover on the trees of complete graphs.",
        search=f"{__name__}.search:EMFEA",
        line_style=("#009e73", "3px,3px"),
    ),
    replace(
        _C_MFEA,
        name="ga",
        label="Plain GA",
        help="C-MFEA, task by task.",
        line_style=("#8b93a5", "10px,3px,2px,3px,2px,3px"),
        parameters=("population", "mutation"),
        defaults={"mutation": 0.05},
        multitask=False,
    ),
)
