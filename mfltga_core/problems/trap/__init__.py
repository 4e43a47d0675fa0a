"""The deceptive trap (section 5.2 of the paper)."""

from mfltga_core.problems.family import VARIANT, Family, Setting

FAMILY = Family(
    "trap",
    "Deceptive trap",
    f"{__name__}.task:Trap",
    (
        Setting("k", "Block size k", "Bits in each block. Larger blocks deceive more.", 4, True),
        Setting("m", "Blocks m", "How many blocks there are.", 10, True),
        Setting("shuffle", "Scatter", "A seed that scatters each block's bits."),
        Setting("target", "Hide", "A seed that hides the optimum at a random string."),
        Setting(
            "shape",
            "Shape",
            "Folded blocks have two optima, step blocks have plateaus, and cyclic blocks overlap.",
            choices=("plain", "folded", "step", "cyclic"),
        ),
        *VARIANT,
    ),
)
