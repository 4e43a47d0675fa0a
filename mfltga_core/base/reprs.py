"""Wording for the one-line descriptions that runs and their results show at the Python prompt."""

from collections.abc import Sequence

_MOST_ITEMS_SHOWN = 3


def short_list(items: Sequence[str]) -> str:
    """Join the first few items with commas, and say how many more there are."""
    shown = ", ".join(items[:_MOST_ITEMS_SHOWN])
    hidden = len(items) - _MOST_ITEMS_SHOWN
    return f"{shown} and {hidden} more" if hidden > 0 else shown


def best_of_task(name: str, best: float, *, is_solved: bool) -> str:
    """Name a task with the best value found for it, and say whether that is its optimum."""
    text = f"{name!r} best {best:.10g}"
    return f"{text} (optimal)" if is_solved else text
