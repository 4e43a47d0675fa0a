"""NK landscapes, a benchmark on n bits in which each bit interacts with k others.

The bits stand in a ring, and each adds a random score that depends on itself and the next k bits.
These groups overlap, so no tree of nested groups, such as the search learns, can match them all.

This module declares the family and its settings, as `mfltga_core.problems.family` explains.
`task` holds the problem itself.
"""

from mfltga_core.problems.family import VARIANT_SETTINGS, Family, Setting

FAMILY = Family(
    name="nk",
    label="NK landscape",
    maker=f"{__name__}.task:NK",
    settings=(
        Setting("n", "Bits n", "How many bits the ring has.", example=60, required=True),
        Setting(
            "k",
            "Neighbours k",
            "Each bit's score also depends on the next k bits.",
            example=4,
            required=True,
        ),
        Setting("seed", "Score seed", "The seed of the random scores.", example=1),
        *VARIANT_SETTINGS,
    ),
)
