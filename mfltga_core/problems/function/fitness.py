"""Checks the values that a user's fitness function returns, and can remember them by genome."""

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

MAX_REMEMBERED = 400_000  # This many genomes take about 70 MB.
_KEY_BYTES = 16  # A genome is remembered by a hash of this size, however long it is.


def as_single_number(value: Any) -> float:
    """Return the one number that the value holds, or NaN if it is not exactly one number.

    It may be any kind of number, or a list, tuple, array or tensor with a single element. Text
    does not count. An integer too large for a float becomes infinity.
    """
    with suppress(TypeError, ValueError, RuntimeError, RecursionError):
        if isinstance(value, tuple | list) and len(value) == 1:
            return as_single_number(value[0])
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
    """Return a fitness value as a float, or raise `FitnessError` if it is unusable.

    An infinitely bad value is allowed, and marks an infeasible solution. An infinitely good one is
    not. The messages continue the words "its fitness", which the caller puts before them.
    """
    number = as_single_number(value)
    if math.isnan(number):
        raise FitnessError(f"gave {value!r:.60}, which is not a finite number")
    if number == (math.inf if maximise else -math.inf):
        aim = "maximised" if maximise else "minimised"
        raise FitnessError(
            f"gave {number}, which is not a finite number. The task is {aim}, so an infeasible "
            f"solution is {-number}"
        )
    return number


def with_memory(function: Fitness, check_value: Callable[[Any], float]) -> Fitness:
    """Return a version of the function that is not called again for a genome that it has seen.

    `check_value` turns each result into the float that is kept. When the memory is full, the genome
    that has gone longest unused is forgotten.
    """
    known: OrderedDict[bytes, float] = OrderedDict()

    def fitness(genes: Ints) -> float:
        key = hashlib.blake2b(genes.astype(np.int16).data, digest_size=_KEY_BYTES).digest()
        if key in known:
            known.move_to_end(key)
        else:
            known[key] = check_value(function(genes))
            if len(known) > MAX_REMEMBERED:
                known.popitem(last=False)
        return known[key]

    return fitness
