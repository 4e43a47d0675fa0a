"""Max-cut: split a graph's vertices in two, so that the edges between the sides weigh the most.

A *spin glass* is max-cut on a square grid whose edges weigh 1 or -1 at random. Physicists call the
side of a vertex its *spin*, and an edge a *bond*.

This module declares the family and its settings, as `mfltga_core.problems.family` explains.

- `task`: max-cut on any graph, such as one from a file. Start here.
- `glass`: generated spin glasses, and their exact optimum.
- `layout`: where to draw the vertices.
"""

from mfltga_core.problems.family import VARIANT_SETTINGS, Family, Setting

FAMILY = Family(
    name="glass",
    label="Spin glass",
    maker=f"{__name__}.glass:Glass",
    settings=(
        Setting(
            "side",
            "Grid side",
            "Spins along each side. The optimum is known up to 16.",
            example=10,
            required=True,
        ),
        Setting("seed", "Bond seed", "The seed of the random bonds.", example=1),
        *VARIANT_SETTINGS,
    ),
    loader=f"{__name__}.task:load_max_cut",
)
