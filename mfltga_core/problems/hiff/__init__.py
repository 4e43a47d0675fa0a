"""Watson's hierarchical if-and-only-if (HIFF), a benchmark on bits with blocks made of blocks.

Each pair of bits, pair of pairs and so on scores if all its bits agree. All zeros and all ones
are therefore both optimal.

This module declares the family and its settings, as `mfltga_core.problems.family` explains.
`task` holds the problem itself.
"""

from mfltga_core.problems.family import Family, Setting

FAMILY = Family(
    name="hiff",
    label="Hierarchy (HIFF)",
    maker=f"{__name__}.task:Hiff",
    settings=(
        Setting("n", "Bits n", "A power of 2.", example=64, required=True),
        Setting("shuffle", "Shuffle seed", "A seed that scatters the bits."),
    ),
)
