"""MF-LTGA and LTGA. Read `paper.py` first: the other modules are its compiled form."""

from mfltga_core.algorithms.declaration import Algorithm

_SEARCH = f"{__name__}.search:MFLTGA"
_OWN = ("population", "mutation", "max_punishment", "linkage")

ALGORITHMS = (
    Algorithm(
        "mfltga",
        "MF-LTGA",
        "The paper's algorithm: one population for all tasks.",
        _SEARCH,
        ("#2b7de9", "solid"),
        (*_OWN, "transfer", "shared_tree"),
        {"transfer": 1.0, "mutation": 0.0},
        counterpart="ltga",
    ),
    Algorithm(
        "ltga",
        "LTGA",
        "The same, task by task.",
        _SEARCH,
        ("#ec7f1f", "6px,3px"),
        _OWN,
        multitask=False,
    ),
)
