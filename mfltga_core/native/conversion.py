"""Converts numbers to the exact kind of array that compiled code reads.

Compiled code is given only the address of an array's first element. It would read an array of
another type, or one with gaps between its elements, as wrong numbers and report no error.
"""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mfltga_core.base.arrays import Array
from mfltga_core.base.errors import InputError

TargetType = type[np.int32] | type[np.float64]

# Each type holds every whole number from the first of its limits to the second.
_WHOLE_NUMBER_LIMITS: dict[TargetType, tuple[int, int]] = {
    np.int32: (-(2**31), 2**31 - 1),
    np.float64: (-(2**53), 2**53),
}


def convert_exactly(values: ArrayLike, target: TargetType, description: str) -> Array:
    """Return the values as a contiguous array of the target type, stored row by row.

    An array that is already of that kind is not copied.

    Raises:
        InputError: If a value is not a number, or the conversion would change it. The message
            begins with `description`, which should name the values.
    """
    if np.ma.is_masked(values):
        raise InputError(f"{description} must have no masked values.")
    try:
        # A list is kept as Python objects, since NumPy would round large integers among floats.
        array = np.asarray(values, dtype=None if isinstance(values, np.ndarray) else object)
    except ValueError:
        raise InputError(f"{description} must have rows of one length.") from None
    if not _clearly_fits(array, target):
        for element in array.flat:
            _check_value(element, target, description)
    return np.require(array, target, ["C_CONTIGUOUS", "ALIGNED"])


def _clearly_fits(array: Array, target: TargetType) -> bool:
    """Return whether the array's type and range alone show that no value would change."""
    if array.dtype.kind in "biu" and array.size > 0:
        least, greatest = _WHOLE_NUMBER_LIMITS[target]
        return least <= int(array.min()) and int(array.max()) <= greatest
    return array.dtype.kind == "f" and np.can_cast(array.dtype, target)


def _check_value(element: Any, target: TargetType, description: str) -> None:
    # Python compares an integer with a float exactly, whereas NumPy first rounds the integer.
    value = element.item() if isinstance(element, np.generic) else element
    if isinstance(value, list | tuple | np.ndarray):
        raise InputError(f"{description} must have rows of one length.")
    if not isinstance(value, Real):
        raise InputError(f"{description} must hold real numbers, not {value!r:.40}.")
    if not _fits(value, target):
        raise InputError(
            f"{description} must be stored as {target.__name__}, which cannot hold {value!s:.40}."
        )


def _fits(value: Any, target: TargetType) -> bool:
    if target is np.int32:
        least, greatest = _WHOLE_NUMBER_LIMITS[target]
        return bool(least <= value <= greatest and int(value) == value)
    try:
        return bool(float(value) == value) or math.isnan(value)
    except OverflowError:
        return False
