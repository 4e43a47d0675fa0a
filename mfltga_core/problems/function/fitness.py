"""What a user's function may return, and how it is spared a genome that it has seen."""

from __future__ import annotations

import hashlib
import math
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.base.errors import FitnessError

Fitness = Callable[[Ints], Any]

MOST_REMEMBERED = 400_000  # about 70 MB


def one_number(value: Any) -> float:
    """NaN for anything else."""
    with suppress(TypeError, ValueError, RuntimeError, RecursionError):
        if isinstance(value, tuple | list) and len(value) == 1:
            return one_number(value[0])
        if np.ma.is_masked(value):
            return math.nan
        if hasattr(value, "shape") and hasattr(value, "item"):
            value = value.item()
        if not isinstance(value, str | bytes | bytearray | memoryview):
            try:
                return float(value)
            except OverflowError:
                return math.inf if value > 0 else -math.inf
    return math.nan


def checked_value(maximise: bool, value: Any) -> float:
    number = one_number(value)
    if math.isnan(number):
        raise FitnessError(f"gave {value!r:.60}, which is not a finite number")
    if number == (math.inf if maximise else -math.inf):
        aim = "maximised" if maximise else "minimised"
        raise FitnessError(
            f"gave {number}, which is not a finite number. The task is {aim}, so an infeasible "
            f"solution is {-number}"
        )
    return number


def remembering(function: Fitness, checked: Callable[[Any], float]) -> Fitness:
    """The genomes that have gone longest unused are forgotten first."""
    known: OrderedDict[bytes, float] = OrderedDict()

    def fitness(genes: Ints) -> float:
        key = hashlib.blake2b(genes.astype(np.int16).data, digest_size=16).digest()
        if key in known:
            known.move_to_end(key)
        else:
            known[key] = checked(function(genes))
            if len(known) > MOST_REMEMBERED:
                known.popitem(last=False)
        return known[key]

    return fitness
