"""Max-cut, from a file or as a spin glass on a lattice."""

from mfltga_core.problems.family import VARIANT, Family, Setting

FAMILY = Family(
    "glass",
    "Spin glass",
    f"{__name__}.glass:Glass",
    (
        Setting("side", "Side", "Spins along each side. The optimum is known up to 16.", 10, True),
        Setting("seed", "Bonds", "The seed of the random bonds.", 1),
        *VARIANT,
    ),
    loader=f"{__name__}.task:loaded",
)
