"""A checkpoint is the stored state of a search, from which all that follows can be replayed.

Checkpoints serve to go back in time, and a saved run holds them. Compiled code checks no array
bounds, so one that comes from a file must first pass the checks here. `engine/__init__.py` explains
the terms.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mfltga_core.base.arrays import Array
from mfltga_core.base.errors import InputError
from mfltga_core.engine.counters import TASK
from mfltga_core.problems.task import Task

# These estimate what Python's own objects take, which outweighs the numbers of a tiny population.
_BYTES_PER_CHECKPOINT = 2_000
_BYTES_PER_ARRAY = 200


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """The state of a search as a generation begins.

    Attributes:
        generation: The generation that begins, from 0.
        evaluations: What the search had spent by then, over all its tasks.
        generator: The state of its random generator.
        arrays: Everything else, by name: the arrays of `Progress.state`, and the algorithm's own,
            such as the fields of its `Population`. The names are written to saved runs.
    """

    generation: int
    evaluations: int
    generator: Mapping[str, Any]
    arrays: Mapping[str, Array]

    @property
    def nbytes(self) -> int:
        """Roughly how much memory the checkpoint takes."""
        overhead = _BYTES_PER_CHECKPOINT + _BYTES_PER_ARRAY * len(self.arrays)
        return overhead + sum(array.nbytes for array in self.arrays.values())


def require_intact(sound: object, part: str) -> None:
    """Refuse a saved run as damaged unless `sound` is true. `part` names what was checked."""
    if not sound:
        raise InputError(f"It is damaged: the saved state fails the check of its {part}.")


def check_layout(checkpoint: Checkpoint, model: Checkpoint, may_grow: Collection[str]) -> None:
    """Require the same arrays as in a trusted model, with the same types and shapes and no NaN.

    The arrays named in `may_grow` can have any number of rows.
    """
    require_intact(checkpoint.arrays.keys() == model.arrays.keys(), "arrays")
    for name, expected in model.arrays.items():
        given = checkpoint.arrays[name]
        require_intact(given.dtype == expected.dtype and given.ndim == expected.ndim, name)
        first_fixed_axis = 1 if name in may_grow else 0
        require_intact(given.shape[first_fixed_axis:] == expected.shape[first_fixed_axis:], name)
        require_intact(not np.isnan(given).any(), name)


def check_generator(checkpoint: Checkpoint, rng: np.random.Generator) -> None:
    """Require a state that a generator like `rng` accepts. `rng` itself is not touched."""
    spare = type(rng.bit_generator)(0)
    try:
        spare.state = dict(checkpoint.generator)
    except (KeyError, OverflowError, TypeError, ValueError):
        require_intact(False, "random generator")


def check_progress(
    checkpoint: Checkpoint, tasks: Sequence[Task], budget: int, may_grow: Collection[str]
) -> None:
    """Require counts that add up, logs that are not empty, and best solutions that are in range."""
    arrays = checkpoint.arrays
    spent = arrays["evaluations"].tolist()
    require_intact(min(spent) >= 0 and sum(spent) == checkpoint.evaluations <= budget, "counts")
    require_intact(arrays["best_costs"].min() > -np.inf, "best_costs")
    require_intact(all(len(arrays[name]) for name in may_grow if name in arrays), "logs")
    improved_tasks = np.unique(arrays["improvements"][:, TASK])
    require_intact(np.array_equal(improved_tasks, range(len(tasks))), "improvements")
    for name in ("best_genes", "earlier_genes"):
        for task, padded_genes in zip(tasks, arrays[name], strict=True):
            genes = padded_genes[: task.length]
            require_intact(((genes >= 0) & (genes < task.cardinalities)).all(), name)
