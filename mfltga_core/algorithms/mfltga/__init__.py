"""MF-LTGA, the algorithm of the paper, and LTGA, which solves each task alone.

LTGA is the linkage tree genetic algorithm. It learns from its population which genes belong
together, and crosses parents by swapping such groups. In the multifactorial (MF) form, several
problems (tasks) share one population. "Algorithm 4" and the like refer to the paper, Binh et al.,
"A Multifactorial Optimization Paradigm for Linkage Tree Genetic Algorithm".

Start with `paper.py`, which is the whole algorithm in plain NumPy. The app runs a faster form:

    search.py     The generations (Algorithms 2 and 3).
    pairing.py    Choosing who mates with whom (the first half of Algorithm 4).
    mating.py     Crossing each pair and keeping its offspring (the second half).
    crossover.py  The crossover of one pair (Algorithm 5).
    memo.py       A cache that saves computing the same piece of a cost twice.
    listing.py    The lines of `paper.py` that the app shows beside a crossover.
"""

from mfltga_core.algorithms.declaration import Algorithm

_SEARCH = f"{__name__}.search:MFLTGA"
_LTGA_PARAMETERS = ("population", "mutation", "max_punishment", "linkage")

ALGORITHMS = (
    Algorithm(
        name="mfltga",
        label="MF-LTGA",
        help="The paper's algorithm: one population for all tasks.",
        search=_SEARCH,
        line_style=("#2b7de9", "solid"),
        parameters=(*_LTGA_PARAMETERS, "transfer", "shared_tree"),
        defaults={"transfer": 1.0, "mutation": 0.0},
        counterpart="ltga",
    ),
    Algorithm(
        name="ltga",
        label="LTGA",
        help="The same, task by task.",
        search=_SEARCH,
        line_style=("#ec7f1f", "6px,3px"),
        parameters=_LTGA_PARAMETERS,
        multitask=False,
    ),
)
