"""Watson's hierarchical if-and-only-if, whose blocks are made of blocks."""

from mfltga_core.problems.family import Family, Setting

FAMILY = Family(
    "hiff",
    "Hierarchy (HIFF)",
    f"{__name__}.task:Hiff",
    (
        Setting("n", "Bits n", "A power of 2.", 64, True),
        Setting("shuffle", "Scatter", "A seed that scatters the bits."),
    ),
)
