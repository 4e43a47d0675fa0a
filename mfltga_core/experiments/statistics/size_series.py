"""Finds, among a plan's groups of tasks, those that pose one kind of problem at several sizes.

A *group* is a list of tasks that are solved together, and its *size* is that of its largest task.
A *series* is three or more groups of one family, such as traps, each of another size.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.results import Results
from mfltga_core.problems.register import SPEC_FAMILIES, parse_spec

MIN_SIZES = 3  # Any two points lie on a line, so two sizes say nothing about the law of growth.


class SizeSeries(NamedTuple):
    """Groups of one family, from the smallest to the largest."""

    name: str
    unit: str  # What a size counts: "genes", or the "vertices" of a graph.
    groups: dict[int, int]  # From each size to the group's index in the plan.


class _SizedGroup(NamedTuple):
    position: int  # The group's index in the plan.
    size: int
    unit: str
    families: tuple[str, ...]  # For each task, the label of its family.
    settings: tuple[dict[str, Any], ...]  # For each task, the values in its spec.

    def settings_without(self, ignored: str) -> str:
        """Write the tasks' settings but for one, as in "k=5 with k=5,target=1"."""
        texts = [
            ",".join(f"{name}={value}" for name, value in sorted(task.items()) if name != ignored)
            for task in self.settings
        ]
        return " with ".join(dict.fromkeys(texts))


def size_series(results: Results) -> list[SizeSeries]:
    """Return every series in the experiment's plan."""
    by_families: dict[tuple[str, ...], list[_SizedGroup]] = defaultdict(list)
    for position in range(len(results.plan.tasks)):
        if group := _sized_group(position, results.facts(position)):
            by_families[group.families].append(group)
    all_families = [set(families) for families in by_families]
    series = []
    for families, groups in by_families.items():
        name = " with ".join(dict.fromkeys(families))
        if all_families.count(set(families)) > 1:
            name = " with ".join(families) if len(families) <= 2 else f"{len(families)} of {name}"
        series += _series_of_family(name, groups)
    return series


def _sized_group(position: int, facts: Sequence[TaskFacts]) -> _SizedGroup | None:
    """Describe a group, or return None if the results do not hold its size."""
    if not all(task.size for task in facts):
        return None
    largest = max(facts, key=lambda task: task.size or 0)
    unit = "vertices" if "vertices" in dict(largest.content) else "genes"
    families, settings = zip(*(_family_and_settings(task.name) for task in facts), strict=True)
    return _SizedGroup(position, largest.size or 0, unit, families, settings)


def _family_and_settings(task_name: str) -> tuple[str, dict[str, Any]]:
    """Read a task's name. Names that are not specs form a family if only their numbers differ."""
    try:
        spec = parse_spec(task_name)
    except InputError:  # The name of a user's own task can resemble a spec.
        spec = None
    if spec is None:
        return re.sub(r"\d+", "#", task_name), {}
    family, settings = spec
    return SPEC_FAMILIES[family].label, settings


def _series_of_family(name: str, groups: Sequence[_SizedGroup]) -> list[SizeSeries]:
    """Make one series of the groups or, if some share a size, as many as their settings suggest.

    Traps with blocks of 4 bits and of 5, each with several numbers of blocks, thus give two.
    """
    whole_family = _series_if_long_enough(name, groups)
    if len({group.size for group in groups}) == len(groups):
        return whole_family
    settings = sorted({setting for group in groups for task in group.settings for setting in task})
    splits = [_split_by_other_settings(name, groups, setting) for setting in settings]
    # Prefer the split that uses the most groups, and then the one with the longest series.
    best_split = max(
        splits,
        key=lambda split: (sum(len(series.groups) for series in split), -len(split)),
        default=[],
    )
    return best_split or whole_family


def _split_by_other_settings(
    name: str, groups: Sequence[_SizedGroup], size_setting: str
) -> list[SizeSeries]:
    """Return the series in which the groups differ in nothing but this one setting."""
    alike: dict[str, list[_SizedGroup]] = defaultdict(list)
    for group in groups:
        alike[group.settings_without(size_setting)].append(group)
    return [
        series
        for settings, members in alike.items()
        for series in _series_if_long_enough(f"{name} ({settings})" if settings else name, members)
    ]


def _series_if_long_enough(name: str, groups: Sequence[_SizedGroup]) -> list[SizeSeries]:
    """Return a list with the series of the first group of each size, or else an empty list."""
    first_of_size: dict[int, int] = {}
    for group in sorted(groups, key=lambda each: each.size):
        first_of_size.setdefault(group.size, group.position)
    if len(first_of_size) < MIN_SIZES:
        return []
    return [SizeSeries(name, groups[0].unit, first_of_size)]
