"""The 0/1 knapsack problem: choose the most profitable items whose weights fit in a knapsack.

Each item has one bit, which is 1 if the item is packed. The items and the capacity are generated
from a seed.

This module declares the family and its settings, as `mfltga_core.problems.family` explains.
`task` holds the problem itself, and `optimum` solves it exactly.
"""

from mfltga_core.problems.family import VARIANT_SETTINGS, Family, Setting

FAMILY = Family(
    name="knapsack",
    label="Knapsack",
    maker=f"{__name__}.task:Knapsack",
    settings=(
        Setting("n", "Items n", "How many items are on offer.", example=24, required=True),
        Setting("seed", "Item seed", "The seed of the random weights and profits.", example=1),
        *VARIANT_SETTINGS,
    ),
)
