"""Draw a task's linkage score and its population's diversity, generation by generation.

The *linkage score* says how well the algorithm has learnt which genes belong together. It is 1 if
the tree of genes that it has learnt is right, and about 0.5 for a random tree. *Diversity* is 1 for
a random population, and 0 once all individuals are the same. `engine/trail.py` records both
measures at a series of generations. A run's *role* in a comparison, such as multitask or
single-task, decides the style of its line.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfltga_core.engine.trail import TrailCurves
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import MUTED, STROKES, translucent

_MIN_GENERATIONS_ON_AXIS = 8


def trail_figure(
    curves: TrailCurves, role: str, others: Mapping[str, tuple[str, TrailCurves]]
) -> Figure:
    """Draw one run's diversity as a shaded area, and its linkage score as a line.

    `others` maps the roles of further runs to their labels and curves. Only their scores are
    drawn.
    """
    generations = curves.generations
    has_several_generations = len(generations) > 1
    last_generation = max(generations.max(initial=0), 1)

    # The outline starts and ends on the horizontal axis.
    outline_x = [0, *generations, last_generation if has_several_generations else 0]
    outline_y = [0, *curves.diversities, 0]
    area = drawing.filled(np.column_stack([outline_x, outline_y])[None], translucent(MUTED, 0.3))

    runs = {role: ("linkage score", curves), **others}
    score_lines = [
        _score_line(run_role, label, run_curves)
        for run_role, (label, run_curves) in runs.items()
        if np.isfinite(run_curves.scores).any()  # A task whose structure is unknown has no score.
    ]
    traces = [area | {"name": "diversity", "showlegend": True}, *score_lines]

    # The axis grows by doubling, so that it mostly stands still while a run is played.
    x_end = 2 ** np.ceil(np.log2(max(last_generation, _MIN_GENERATIONS_ON_AXIS)))
    y_axis = drawing.axis(range=[0, 1.04])
    if score_lines:
        y_axis |= {"tickvals": [0, 0.5, 1], "ticktext": ["0", "chance: 0.5", "1"]}
    return drawing.figure(
        drawing.mark_live(traces) if has_several_generations else traces,
        xaxis=drawing.axis("generation", range=[-0.02 * x_end, x_end]),
        yaxis=y_axis,
    )


def _score_line(role: str, label: str, run_curves: TrailCurves) -> Trace:
    colour, dash = STROKES[role]
    return drawing.trace(
        "lines" if len(run_curves.scores) > 1 else "markers",
        run_curves.generations,
        run_curves.scores,
        label,
        line={"color": colour, "dash": dash, "width": 2.2},
        hovertemplate=f"{label}: %{{y:.2f}} in generation %{{x}}<extra></extra>",
    )
