"""MF-GOMEA, which goes beyond the paper: optimal mixing in a pyramid of populations."""

from mfltga_core.algorithms.declaration import Algorithm

_SEARCH = f"{__name__}.search:MFGOMEA"

ALGORITHMS = (
    Algorithm(
        "mf-gomea",
        "MF-GOMEA",
        "Ours: it needs no population size, and far fewer evaluations.",
        _SEARCH,
        ("#7d55d6", "solid"),
        ("transfer", "linkage", "shared_tree", "revision"),
        {"transfer": "adaptive"},
        counterpart="gomea",
        transfer_unit="foreign donor",
    ),
    Algorithm(
        "gomea",
        "GOMEA",
        "The same, task by task.",
        _SEARCH,
        ("#b8932f", "6px,3px"),
        ("linkage", "revision"),
        multitask=False,
    ),
)
