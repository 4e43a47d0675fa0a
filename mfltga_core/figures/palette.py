"""The figures' colours and line styles, which suit light and dark pages and colour-blind readers.

Runs that are compared each have a *role*. MT (multitask) solves all tasks with one population, and
ST (single-task) solves each task alone. `experiments/live/roles.py` defines all the roles.
"""

from typing import NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS, COUNTERPARTS, DEFAULT_ALGORITHM
from mfltga_core.experiments.live.roles import Role

# The app's JavaScript finds these two exact values in a figure, and replaces them with the colours
# of the page's light or dark theme.
INK = "#232838"  # text and strong lines
PAPER = "#fffffe"  # the background

MUTED = "#8b93a5"  # whatever is secondary or neutral
FAINT = "rgba(139,147,165,0.18)"  # grid lines
HIGHLIGHT = "#e6399b"  # what the user picked
CHANGED = "#f5c518"  # what has just changed
GOOD = "#1fa67a"
BAD = "#d95f43"

# A group is a set of genes or vertices that belong together, such as one cluster of a graph.
GROUP_COLOURS = (
    *("#4e8fd9", "#e8a33d", "#35b08f", "#d9667f", "#9478d6"),
    *("#55bfd9", "#a8b83c", "#c47f55", "#d98fd0", "#6f8f6a"),
)
TASK_COLOURS = ("#7d55d6", "#2bb8ab", "#b8932f", "#c9658a")
PARENT_COLOURS = ("#5b8def", "#e0a52e")  # for the two parents of a crossover


class Stroke(NamedTuple):
    """The style of a run's line."""

    colour: str
    dash: str  # "solid", or the lengths of the dashes and the spaces between them


# The style of each role and each algorithm, so that a run looks the same in every figure.
STROKES = {
    Role.MT: Stroke(*ALGORITHMS[DEFAULT_ALGORITHM].line_style),
    Role.ST: Stroke(*ALGORITHMS[COUNTERPARTS[DEFAULT_ALGORITHM]].line_style),
    "no-transfer": Stroke("#56b4e9", "2px,2px"),  # MT in which no genes pass between tasks
    "half": Stroke("#b5651d", "8px,2px,2px,2px"),  # ST with half the population
    "random": Stroke("#c9658a", "2px,3px"),  # MT that groups genes at random for crossover
    "true": Stroke("#2bb8ab", "10px,3px"),  # MT that is told which genes belong together
    **{name: Stroke(*algorithm.line_style) for name, algorithm in ALGORITHMS.items()},
}


def group_colour(group: int) -> str:
    """Return the colour of the group with this index. A negative index means no group."""
    return GROUP_COLOURS[group % len(GROUP_COLOURS)] if group >= 0 else MUTED


def task_colour(task: int) -> str:
    """Return the colour of the task with this index."""
    return TASK_COLOURS[task % len(TASK_COLOURS)]


def translucent(colour: str, opacity: float) -> str:
    """Return a "#rrggbb" colour with an opacity between 0 and 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
