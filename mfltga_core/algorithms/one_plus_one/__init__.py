"""The (1+1) evolutionary algorithm (EA), the plainest baseline: one parent and one child.

It solves each problem (task) alone. It changes a few random genes of its one solution, and keeps
the child if that is no worse. It learns nothing about which genes belong together, so it shows what
such learning is worth on a task. See docs/algorithm.md, Baselines.

    walk.py    The compiled loop that makes and judges children. Start here.
    search.py  The algorithm as the engine steps, saves and rewinds it.
"""

from mfltga_core.algorithms.declaration import Algorithm

ALGORITHMS = (
    Algorithm(
        name="one-plus-one",
        label="(1+1) EA",
        help="A plain baseline: it mutates one solution, and keeps a child that is no worse.",
        search=f"{__name__}.search:OnePlusOne",
        line_style=("#7f9c1f", "14px,3px,3px,3px"),
        multitask=False,
    ),
)
