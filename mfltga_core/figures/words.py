"""Numbers and names as readers see them."""

from collections.abc import Sequence

from mfltga_core.base.arrays import PENALTY
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.task import Task


def number(value: float) -> str:
    if abs(value) >= 1e12:
        return f"{value:.5g}"
    if value == round(value):
        return f"{value:,.0f}"
    return f"{value:,.1f}" if abs(value) >= 1000 else f"{value:.5g}"


def short(count: float) -> str:
    size, letter = (1e6, "M") if count >= 1e6 else (1e3, "k") if count >= 1e3 else (1, "")
    return f"{count / size:.3g}{letter}"


def percent(share: float) -> str:
    if 0 < abs(share) < 1e-4:
        return "under 0.01%"
    return f"{share:,.0%}" if abs(share) >= 0.1 or share == 0 else f"{100 * share:.2g}%"


def duration(seconds: float) -> str:
    if seconds < 90:
        return count(max(round(seconds), 1), "second")
    return count(round(seconds / 60), "minute") if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def count(amount: int, noun: str, plural: str = "") -> str:
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def graph_size(graph: ClusteredGraph) -> str:
    return f"{graph.vertex_count:,} vertices, {count(len(graph.clusters), 'cluster')}"


def value_noun(task: Task) -> str:
    return "score" if task.maximise else "cost"


def standing(task: Task, value: float) -> str:
    """A value with its distance from the optimum, where that is known."""
    text = f"{value_noun(task)} {number(value)}"
    if task.value(value) >= PENALTY:
        return f"{text} · infeasible"
    if task.optimum is not None and task.beats_optimum(value):
        return f"{text} · beats the stated optimum, {number(task.optimum)}"
    if task.is_optimal(value):
        return f"{text} · optimal"
    if task.optimum is None and task.bound is not None:
        return f"{text} · at most {number(task.bound)}"
    if task.optimum is None:
        bound = task.lower_bound or 0
        return f"{text} · {percent(value / bound - 1)} over a lower bound" if bound > 0 else text
    if task.maximise or task.optimum <= 0:
        return f"{text} · optimum {number(task.optimum)}"
    return f"{text} · {percent(value / task.optimum - 1)} over optimum"
