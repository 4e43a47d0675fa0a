"""Draw one generation of MF-LTGA, with a column for each pair of parents.

Every individual works on one task, which is its *skill factor* and gives its dot a colour. A pair
is *mixed* if its parents work on different tasks. Each pair leaves one *offspring*. A mixed pair is
crossed on the task of one parent, and the other parent is kept as a *backup*. An offspring that has
long failed to improve is *restarted*, that is, replaced with a random individual. Offspring and
backups make up the *intermediate population*, whose members are copied, the fittest most often,
until the next generation is full.
"""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.replays import Generation
from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import BAD, INK, MUTED, task_colour

_MAX_PAIRS = 150
# The label of each row, and its height on the vertical axis.
_ROW_Y = {"parents": 4.0, "offspring": 2.6, "backup": 1.8, "next generation": 0.3}
_PARENT_Y = (4.3, 3.7)
# In the next generation, an individual's copies are stacked downwards from these heights.
_OFFSPRING_COPIES_Y = 0.9
_BACKUP_COPIES_Y = 0.1
_COPY_SPACING = 0.32


def generation_figure(generation: Generation) -> Figure:
    """Draw each pair's parents, offspring and backup, and their copies in the next generation."""
    pairing = generation.pairing
    pair_count = len(pairing.tasks)
    pairs = np.arange(min(pair_count, _MAX_PAIRS))
    dot_size = float(np.clip(480 / len(pairs), 4, 13))
    parent_skills = generation.population.skills[pairing.parents[pairs]]
    mixed_pairs = np.flatnonzero(parent_skills[:, 0] != parent_skills[:, 1])
    traces = [_mixed_pair_lines(mixed_pairs)]
    for parent, y in enumerate(_PARENT_Y):
        traces.append(_dots(pairs, np.full(len(pairs), y), parent_skills[:, parent], dot_size))

    # The intermediate population holds all the offspring, and then the backups in the order of
    # their pairs. `members` indexes it, and the next five arrays have an entry for each member.
    members = np.append(pairs, pair_count + np.arange(len(mixed_pairs)))
    member_pairs = np.append(pairs, mixed_pairs)
    is_backup = members >= pair_count
    member_y = np.where(is_backup, _ROW_Y["backup"], _ROW_Y["offspring"])
    member_skills = generation.intermediate.skills[members]
    copy_counts = np.bincount(generation.survivors, minlength=len(generation.ranks))[members]
    traces.append(_dots(member_pairs, member_y, member_skills, dot_size))

    first_copy_y = np.where(is_backup, _BACKUP_COPIES_Y, _OFFSPRING_COPIES_Y)
    for copy in range(copy_counts.max()):
        has_copy = copy_counts > copy
        copy_y = first_copy_y[has_copy] - _COPY_SPACING * copy
        traces.append(
            _dots(member_pairs[has_copy], copy_y, member_skills[has_copy], dot_size * 0.8)
        )

    is_restarted = np.isin(members, generation.restarted)
    cross = {"symbol": "x-thin", "size": dot_size, "line": {"color": BAD, "width": 2}}
    traces.append(
        drawing.trace(
            "markers", member_pairs[is_restarted] + 1, member_y[is_restarted], marker=cross
        )
    )

    task_count = len(generation.trees)
    legend = [("●", task_colour(task), f"task {task + 1}") for task in range(task_count)]
    layout = drawing.legend_below([*legend, ("|", INK, "mixed pair"), ("×", BAD, "restarted")])
    if len(pairs) < pair_count:
        layout["annotations"].append(drawing.omission_notice(f"The first {len(pairs)} pairs"))
    y_axis = drawing.axis(
        range=[-0.6, 4.7],
        color=MUTED,
        tickvals=list(_ROW_Y.values()),
        ticktext=list(_ROW_Y),
        showgrid=False,
    )
    return drawing.figure(traces, xaxis={"visible": False}, yaxis=y_axis, **layout)


def _mixed_pair_lines(mixed_pairs: Ints) -> Trace:
    """Return a line between the two parents of each mixed pair."""
    ends = [np.column_stack([mixed_pairs + 1, np.full(len(mixed_pairs), y)]) for y in _PARENT_Y]
    return drawing.lines(np.stack(ends, axis=1), INK, width=1.5)


def _dots(pairs: Ints, y: Floats, skills: Ints, size: float) -> Trace:
    """Return a dot in the column of each of these pairs. A click sends the pair's index."""
    return drawing.trace(
        "markers",
        pairs + 1,  # Readers see the pairs numbered from 1.
        y,
        marker={"color": [task_colour(skill) for skill in skills], "size": size},
        customdata=[str(pair) for pair in pairs],
        hovertemplate="pair %{x}<extra></extra>",
    )
