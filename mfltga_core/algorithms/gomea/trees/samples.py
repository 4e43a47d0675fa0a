"""Choosing the members of a pyramid's level from which its linkage tree is learnt.

Learning a tree is slow, and one new member hardly changes it. So a level's *sample* usually leaves
out its newest members, and stays the same until the level has grown by a good share. The tree is
learnt again only when the sample changes. This package's `__init__.py` explains the trees, and
`gomea/pyramid.py` explains levels, elites, and the rows and serial numbers of members. Each
task, which is one of the problems being solved together, has a pyramid of its own.
"""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.gomea.pyramid import MAX_LEVEL_SIZE, Pyramid
from mfltga_core.base.arrays import Ints

# Until a level is full, its sample has one of these sizes. Each is about 30% above the last.
_SAMPLE_SIZES = sorted({0, *(round(1.3**step) for step in range(26))})


class LevelSample(NamedTuple):
    """The members from which one level's tree is learnt."""

    rows: Ints  # Their rows in the pyramid's table.
    version: int  # The serial number of the newest, so it changes whenever the sample does.


class LevelSampler:
    """The present sample of every level of every task.

    With `takes_every_member`, a sample is always the whole level. An earlier revision of the
    algorithm works so (see `gomea/revisions.py`), and its runs must stay the same.
    """

    def __init__(self, pyramid: Pyramid, *, takes_every_member: bool) -> None:
        self._pyramid = pyramid
        self._takes_every_member = takes_every_member
        # By (task, level): the level's rows when it was last sampled, and the sample.
        self._latest: dict[tuple[int, int], tuple[Ints, LevelSample]] = {}

    def sample(self, task: int, level: int) -> LevelSample:
        """Return the level's sample. While a level is empty, the task's elite stands in for it."""
        rows = self._pyramid.rows(task, level)
        if (task, level) in self._latest:
            sampled_rows, sample = self._latest[task, level]
            if sampled_rows is rows:  # The pyramid makes a new array whenever a level changes.
                return sample
        sample = self._choose(task, rows)
        self._latest[task, level] = (rows, sample)
        return sample

    def _choose(self, task: int, rows: Ints) -> LevelSample:
        serials = self._pyramid.members.serials
        if not len(rows):
            # One solution shows no linkage, so a new elite needs no new tree and no new version.
            return LevelSample(np.array([self._pyramid.elite_row(task)]), version=0)
        if self._takes_every_member:
            return LevelSample(rows, version=int(serials[rows].max()))
        if len(rows) < MAX_LEVEL_SIZE:
            largest_size_reached = _SAMPLE_SIZES[bisect_right(_SAMPLE_SIZES, len(rows)) - 1]
            chosen = rows[:largest_size_reached]
        else:
            # In a full level, new members overwrite the rows in turn. The sample is the half of
            # the rows that is not being overwritten at present.
            first_half = rows[: len(rows) // 2]
            second_half = rows[len(rows) // 2 :]
            is_overwriting_first_half = serials[first_half[-1]] < serials[second_half[0]]
            chosen = second_half if is_overwriting_first_half else first_half
        return LevelSample(chosen, version=int(serials[chosen[-1]]))
