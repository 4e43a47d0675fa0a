"""Clustered graphs, apart from any encoding: making, editing and solving them exactly."""

from mfltga_core.problems.family import VARIANT, Family, Setting

FAMILY = Family(
    "graph",
    "Generated graph",
    f"{__name__}.generator:from_spec",
    (
        Setting("n", "Vertices", "Points to scatter.", 60, True),
        Setting("clusters", "Clusters", "Groups to divide them into.", 8, True),
        Setting("seed", "Points", "The seed of their places.", 1),
        Setting(
            "layout",
            "Layout",
            "Like the paper's Types 1, 5 and 6.",
            choices=("kmeans", "separated", "grid"),
        ),
        *VARIANT,
    ),
)
