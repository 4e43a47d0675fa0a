"""One generation at a glance: a column for each pair, from its parents to its survivors."""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.replays import Generation
from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import BAD, INK, MUTED, task_colour

_MOST_PAIRS = 150
_ROWS = {"parents": 4.0, "offspring": 2.6, "backup": 1.8, "next generation": 0.3}


def generation_figure(generation: Generation) -> Figure:
    """Colour is the skill factor. Each pair's `customdata` is its index."""
    pairing, skills = generation.pairing, generation.population.skills
    total = len(pairing.tasks)
    pairs = np.arange(min(total, _MOST_PAIRS))
    parent_skills = skills[pairing.parents[pairs]]
    mixed = np.flatnonzero(parent_skills[:, 0] != parent_skills[:, 1])
    # The intermediate population holds the offspring, then the backups in their pairs' order.
    rows = np.append(pairs, total + np.arange(len(mixed)))
    columns = np.append(pairs, mixed)
    is_backup = rows >= total
    heights = np.where(is_backup, _ROWS["backup"], _ROWS["offspring"])
    own = generation.intermediate.skills[rows]
    places = np.bincount(generation.survivors, minlength=len(generation.ranks))[rows]
    size = float(np.clip(480 / len(pairs), 4, 13))
    stems = np.stack([np.column_stack([mixed + 1, np.full(len(mixed), y)]) for y in (4.3, 3.7)], 1)
    traces = [drawing.lines(stems, INK, 1.5)]
    for side, height in enumerate((4.3, 3.7)):
        traces.append(_dots(pairs, np.full(len(pairs), height), parent_skills[:, side], size))
    traces.append(_dots(columns, heights, own, size))
    for copy in range(places.max()):
        has = places > copy
        below = np.where(is_backup, 0.1, 0.9)[has] - 0.32 * copy
        traces.append(_dots(columns[has], below, own[has], size * 0.8))
    restarted = np.isin(rows, generation.restarted)
    cross = {"symbol": "x-thin", "size": size, "line": {"color": BAD, "width": 2}}
    traces.append(
        drawing.trace("markers", columns[restarted] + 1, heights[restarted], marker=cross)
    )
    key = [("●", task_colour(task), f"task {task + 1}") for task in range(len(generation.trees))]
    layout = drawing.key_below([*key, ("|", INK, "mixed pair"), ("×", BAD, "restarted")])
    if len(pairs) < total:
        layout["annotations"].append(drawing.thinning_notice(f"The first {len(pairs)} pairs"))
    labels = {
        "tickvals": list(_ROWS.values()),
        "ticktext": list(_ROWS),
        "showgrid": False,
    }
    return drawing.figure(
        traces,
        xaxis={"visible": False},
        yaxis=drawing.axis(range=[-0.6, 4.7], color=MUTED, **labels),
        **layout,
    )


def _dots(pairs: Ints, heights: Floats, skills: Ints, size: float) -> Trace:
    return drawing.trace(
        "markers",
        pairs + 1,
        heights,
        marker={"color": [task_colour(skill) for skill in skills], "size": size},
        customdata=[str(pair) for pair in pairs],
        hovertemplate="pair %{x}<extra></extra>",
    )
