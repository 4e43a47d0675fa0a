"""NK landscapes with adjacent neighbourhoods: linkage that overlaps, so no tree can match it."""

from mfltga_core.problems.family import VARIANT, Family, Setting

FAMILY = Family(
    "nk",
    "NK landscape",
    f"{__name__}.task:NK",
    (
        Setting("n", "Bits n", "How many bits the ring has.", 60, True),
        Setting("k", "Neighbours k", "Each bit's score also depends on the next k bits.", 4, True),
        Setting("seed", "Landscape", "The seed of the random scores.", 1),
        *VARIANT,
    ),
)
