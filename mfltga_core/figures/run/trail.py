"""The linkage score and the population's diversity, generation by generation."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfltga_core.engine.trail import Course
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import MUTED, STROKES, translucent


def trail_figure(course: Course, role: str, others: Mapping[str, tuple[str, Course]]) -> Figure:
    """`others` gives further runs' labels and courses by role; only their scores are drawn."""
    x, last = course.generations, max(course.generations.max(initial=0), 1)
    outline = np.column_stack([[0, *x, last if len(x) > 1 else 0], [0, *course.diversities, 0]])
    shade = drawing.filled(outline[None], translucent(MUTED, 0.3))
    traces = [shade | {"name": "diversity", "showlegend": True}]
    for each, (label, own) in {role: ("linkage score", course), **others}.items():
        if np.isfinite(own.scores).any():
            colour, dash = STROKES[each]
            traces.append(
                drawing.trace(
                    "lines" if len(own.scores) > 1 else "markers",
                    own.generations,
                    own.scores,
                    label,
                    line={"color": colour, "dash": dash, "width": 2.2},
                    hovertemplate=f"{label}: %{{y:.2f}} in generation %{{x}}<extra></extra>",
                )
            )
    ticks = {"tickvals": [0, 0.5, 1], "ticktext": ["0", "chance: 0.5", "1"]}
    horizon = 2 ** np.ceil(np.log2(max(last, 8)))  # so that the axis mostly stands still
    return drawing.figure(
        drawing.live(traces) if len(x) > 1 else traces,
        xaxis=drawing.axis("generation", range=[-0.02 * horizon, horizon]),
        yaxis=drawing.axis(range=[0, 1.04], **(ticks if len(traces) > 1 else {})),
    )
