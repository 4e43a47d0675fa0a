"""The deceptive trap, a benchmark on bits (section 5.2 of the MF-LTGA paper, by Binh et al.).

The bits form m blocks of k. A block scores best when all its bits are right, but otherwise scores
more the fewer are right. Changing one bit at a time therefore leads away from the optimum, and a
search succeeds only if it learns which bits form a block.

This module declares the family and its settings, as `mfltga_core.problems.family` explains.
`task` holds the problem itself.
"""

from mfltga_core.problems.family import VARIANT_SETTINGS, Family, Setting

FAMILY = Family(
    name="trap",
    label="Deceptive trap",
    maker=f"{__name__}.task:Trap",
    settings=(
        Setting(
            "k",
            "Block size k",
            "Bits in each block. Larger blocks deceive more.",
            example=4,
            required=True,
        ),
        Setting("m", "Blocks m", "How many blocks there are.", example=10, required=True),
        Setting("shuffle", "Shuffle seed", "A seed that scatters each block's bits."),
        Setting("target", "Target seed", "A seed that hides the optimum at a random string."),
        Setting(
            "shape",
            "Shape",
            "Folded blocks have two optima, step blocks have plateaus, and cyclic blocks overlap.",
            choices=("plain", "folded", "step", "cyclic"),
        ),
        *VARIANT_SETTINGS,
    ),
)
