"""Pointers for use inside compiled code, and the arrays that carry addresses into it.

Inner loops pass pointers instead of slices, because numba builds a new array object for each
slice. `at` and `row` make a pointer into an array.

An *intrinsic* is a function whose machine code we write ourselves, for what numba cannot express.
numba calls it while compiling, with the types of the arguments. It returns a signature and a
function, `emit`, which writes instructions for LLVM, the compiler underneath numba. Among those,
`gep` adds an offset to a pointer and `inttoptr` turns an integer into a pointer.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from mfltga_core.base.arrays import Array
from mfltga_core.native.compiler import inlined

# A pointer exists only inside compiled code. It is indexed like a flat array, but it has no length
# and its bounds are not checked.
Pointer = Any


class Addresses(np.ndarray[Any, Any]):
    """An array of memory addresses, which keeps the objects at those addresses alive.

    The addresses would be wrong for a copy of those objects, or in another process. Unpickling or
    deep-copying this array therefore makes a new one, with the function that made the original.
    """

    targets: Sequence[Any]  # The objects that must live as long as the addresses are in use.
    _recipe: tuple[Callable[[Any], Addresses], tuple[object]]  # A function and its arguments.

    @classmethod
    def of(
        cls,
        values: object,
        targets: Sequence[Any],
        make: Callable[[Any], Addresses],
        source: object,
    ) -> Addresses:
        """Wrap the addresses in `values`. The call `make(source)` must be able to get new ones."""
        addresses = np.array(values, np.int64).view(cls)
        addresses.targets = targets
        addresses._recipe = (make, (source,))
        return addresses

    def __reduce_ex__(self, _protocol: object) -> Any:
        return self._recipe

    def __deepcopy__(self, memo: Any) -> Any:
        make, arguments = self._recipe
        return make(*deepcopy(arguments, memo))


@intrinsic
def _at(_context: Any, values_type: Any, _offset_type: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        start, offset = arguments
        if isinstance(values_type, types.Array):
            start = context.make_array(values_type)(context, builder, start).data
        return builder.gep(start, [offset])

    # numba cannot store through a pointer to booleans. In memory they are bytes.
    element_type = types.uint8 if values_type.dtype == types.boolean else values_type.dtype
    return types.CPointer(element_type)(values_type, types.intp), emit


# In compiled code, `at(values, offset)` returns a pointer to the element with that flat index.
# `values` is a contiguous array or another pointer.
at: Callable[[Any, int], Pointer] = _at


@intrinsic
def _count_bits(_context: Any, _word_type: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), emit


# In compiled code, `count_bits(word)` returns how many bits of a 64-bit integer are 1.
count_bits: Callable[[int], int] = _count_bits


@inlined
def row(table: Array, index: int) -> Pointer:
    """Return a pointer to the start of one row of a contiguous two-dimensional array."""
    return at(table, index * table.shape[1])


@inlined
def copy(source: Pointer, target: Pointer, count: int) -> None:
    """Copy the first `count` elements of `source` to `target`."""
    for i in range(count):
        target[i] = source[i]
