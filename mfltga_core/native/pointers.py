"""Pointers inside compiled code, and addresses on their way there."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from mfltga_core.base.arrays import Array
from mfltga_core.native.compiler import inlined

# Inside compiled code: an address that is indexed like an array, without length or checks.
Pointer = Any


class Addresses(np.ndarray[Any, Any]):
    """Addresses for compiled code, which keep their `targets` alive.

    They mean nothing to a copy or to another process, so there `make(source)` gets new ones.
    """

    targets: Sequence[Any]
    _origin: tuple[Callable[[Any], Addresses], tuple[object]]

    @classmethod
    def of(
        cls,
        values: object,
        targets: Sequence[Any],
        make: Callable[[Any], Addresses],
        source: object,
    ) -> Addresses:
        addresses = np.array(values, np.int64).view(cls)
        addresses.targets, addresses._origin = targets, (make, (source,))
        return addresses

    def __reduce_ex__(self, _protocol: object) -> Any:
        return self._origin

    def __deepcopy__(self, memo: Any) -> Any:
        make, arguments = self._origin
        return make(*deepcopy(arguments, memo))


@intrinsic
def _at(_context: Any, values: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        start = arguments[0]
        if isinstance(values, types.Array):
            start = context.make_array(values)(context, builder, start).data
        return builder.gep(start, [arguments[1]])

    # Numba cannot store through a pointer to booleans; in memory they are bytes.
    kind = types.uint8 if values.dtype == types.boolean else values.dtype
    return types.CPointer(kind)(values, types.intp), emit


# at(values, offset) points into a contiguous array, or further along another pointer.
at: Callable[[Any, int], Pointer] = _at


@intrinsic
def _count_bits(_context: Any, _word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


count_bits: Callable[[int], int] = _count_bits


@inlined
def row(table: Array, index: int) -> Pointer:
    return at(table, index * table.shape[1])


@inlined
def copy(source: Pointer, target: Pointer, count: int) -> None:
    for i in range(count):
        target[i] = source[i]
