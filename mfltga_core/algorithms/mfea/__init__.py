"""The algorithms that the paper compares with: C-MFEA, E-MFEA and a plain GA."""

from dataclasses import replace

from mfltga_core.algorithms.declaration import Algorithm

_C_MFEA = Algorithm(
    "c-mfea",
    "C-MFEA",
    "A baseline of the paper: one-point crossover on the unified genes.",
    f"{__name__}.search:CMFEA",
    ("#cc79a7", "12px,4px"),
    ("population", "transfer", "mutation"),
    {"transfer": 0.5, "mutation": 0.05},
    encoding="cayley",
    adapts=False,
)

ALGORITHMS = (
    _C_MFEA,
    replace(
        _C_MFEA,
        name="e-mfea",
        label="E-MFEA",
        help="A baseline of the paper: crossover on the trees of complete graphs.",
        search=f"{__name__}.search:EMFEA",
        line=("#009e73", "3px,3px"),
    ),
    replace(
        _C_MFEA,
        name="ga",
        label="Plain GA",
        help="C-MFEA, task by task.",
        line=("#8b93a5", "10px,3px,2px,3px,2px,3px"),
        parameters=("population", "mutation"),
        defaults={"mutation": 0.05},
        multitask=False,
    ),
)
