"""Colours that read on light and dark pages, and to colour-blind readers."""

from typing import NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS, COUNTERPARTS, DEFAULT
from mfltga_core.experiments.live.roles import Role

# The board swaps these two for its theme's text and background colours.
INK = "#232838"
PAPER = "#fffffe"

MUTED = "#8b93a5"
FAINT = "rgba(139,147,165,0.18)"
LIT = "#e6399b"  # what the user picked
FRESH = "#f5c518"  # what just changed
GOOD = "#1fa67a"
BAD = "#d95f43"

GROUPS = (
    *("#4e8fd9", "#e8a33d", "#35b08f", "#d9667f", "#9478d6"),
    *("#55bfd9", "#a8b83c", "#c47f55", "#d98fd0", "#6f8f6a"),
)
TASKS = ("#7d55d6", "#2bb8ab", "#b8932f", "#c9658a")
PARENTS = ("#5b8def", "#e0a52e")


class Stroke(NamedTuple):
    colour: str
    dash: str


# A run keeps its colour and line style everywhere.
STROKES = {
    Role.MT: Stroke(*ALGORITHMS[DEFAULT].line),
    Role.ST: Stroke(*ALGORITHMS[COUNTERPARTS[DEFAULT]].line),
    "no-transfer": Stroke("#56b4e9", "2px,2px"),
    "half": Stroke("#b5651d", "8px,2px,2px,2px"),
    "random": Stroke("#c9658a", "2px,3px"),
    "true": Stroke("#2bb8ab", "10px,3px"),
    **{name: Stroke(*algorithm.line) for name, algorithm in ALGORITHMS.items()},
}


def group_colour(group: int) -> str:
    return GROUPS[group % len(GROUPS)] if group >= 0 else MUTED


def task_colour(task: int) -> str:
    return TASKS[task % len(TASKS)]


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
