"""Drawing from a run's NumPy generator inside compiled code, at the cost of one call."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from mfltga_core.arrays import Ints
from mfltga_core.compiled import Pointer, inlined


def dice_of(rng: np.random.Generator) -> Ints:
    """The addresses of the generator's function and state. They hold while the generator lives."""
    interface: Any = rng.bit_generator.ctypes
    function = ctypes.cast(interface.next_double, ctypes.c_void_p).value
    return np.array([function, interface.state_address], np.int64)


@intrinsic
def _draw(_context: Any, _function: Any, _state: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        pointer = ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.DoubleType(), [pointer]).as_pointer()
        function, state = map(builder.inttoptr, arguments, (kind, pointer))
        return builder.call(function, [state])

    return types.float64(types.int64, types.int64), emit


_next_double: Callable[[int, int], float] = _draw


@inlined
def uniform(dice: Pointer) -> float:
    return _next_double(dice[0], dice[1])


@inlined
def below(dice: Pointer, count: int) -> int:
    return int(uniform(dice) * count)


@inlined
def shuffle(dice: Pointer, values: Pointer, count: int) -> None:
    for place in range(count - 1, 0, -1):
        other = below(dice, place + 1)
        values[place], values[other] = values[other], values[place]
