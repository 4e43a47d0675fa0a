"""Format numbers, lists and short phrases for the text that users read."""

from collections.abc import Sequence

from mfltga_core.base.arrays import PENALTY
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.task import Task


def number(value: float) -> str:
    """Format a value as "1,200", "1,234.6", "0.12346" or, if it is huge, "1.2346e+15"."""
    if abs(value) >= 1e12:
        return f"{value:.5g}"
    if value == round(value):
        return f"{value:,.0f}"
    return f"{value:,.1f}" if abs(value) >= 1000 else f"{value:.5g}"


def abbreviated(amount: float) -> str:
    """Format an amount with three significant digits, as "950", "12.5k" or "2M"."""
    if amount >= 1e6:
        return f"{amount / 1e6:.3g}M"
    if amount >= 1e3:
        return f"{amount / 1e3:.3g}k"
    return f"{amount:.3g}"


def percent(share: float) -> str:
    """Format a share of 1 as "25%" or "0.31%". Only an exact zero is shown as "0%"."""
    if 0 < abs(share) < 1e-4:
        return "under 0.01%"
    if abs(share) >= 0.1 or share == 0:
        return f"{share:,.0%}"
    return f"{100 * share:.2g}%"


def duration(seconds: float) -> str:
    """Format a time in seconds, or in minutes or hours once there are one and a half of those."""
    if seconds < 90:
        return count(max(round(seconds), 1), "second")
    if seconds < 90 * 60:
        return count(round(seconds / 60), "minute")
    return f"{seconds / 3600:.1f} hours"


def count(amount: int, noun: str, plural: str = "") -> str:
    """Return a phrase such as "1 gene" or "1,200 genes". Give `plural` if adding "s" is wrong."""
    if amount != 1:
        noun = plural or noun + "s"
    return f"{amount:,} {noun}"


def listed(items: Sequence[str]) -> str:
    """Join the items as in "a, b and c"."""
    all_but_last = ", ".join(items[:-1])
    return " and ".join(filter(None, [all_but_last, *items[-1:]]))


def graph_size(graph: ClusteredGraph) -> str:
    """Return a phrase such as "50 vertices, 5 clusters"."""
    return f"{graph.vertex_count:,} vertices, {count(len(graph.clusters), 'cluster')}"


def value_noun(task: Task) -> str:
    """Return what the values of this task (an optimisation problem) are called."""
    return "score" if task.maximise else "cost"


def describe_value(task: Task, value: float) -> str:
    """Describe a solution's value and how good it is, as in "cost 105 · 5% over optimum"."""
    text = f"{value_noun(task)} {number(value)}"
    remark = _remark_on(task, value)
    return f"{text} · {remark}" if remark else text


def _remark_on(task: Task, value: float) -> str:
    """Compare a value with the task's optimum, or else with a bound. Return "" without either."""
    cost = task.value(value)  # This negates the score of a task that is maximised.
    if cost >= PENALTY:
        return "infeasible"
    if task.optimum is not None and task.beats_optimum(value):
        return f"beats the stated optimum, {number(task.optimum)}"
    if task.is_optimal(value):
        return "optimal"
    if task.optimum is None and task.bound is not None:
        return f"at most {number(task.bound)}"
    if task.optimum is None:
        bound = task.lower_bound or 0
        return f"{percent(value / bound - 1)} over a lower bound" if bound > 0 else ""
    if task.maximise or task.optimum <= 0:
        return f"optimum {number(task.optimum)}"
    return f"{percent(value / task.optimum - 1)} over optimum"
