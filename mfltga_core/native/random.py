"""Drawing from a run's NumPy generator inside compiled code, at the cost of one call."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from mfltga_core.native.compiler import inlined
from mfltga_core.native.pointers import Addresses, Pointer


def random_source(rng: np.random.Generator) -> Addresses:
    """The generator's function and state. Compiled code takes a pointer to these as its `rng`."""
    interface: Any = rng.bit_generator.ctypes
    function = ctypes.cast(interface.next_double, ctypes.c_void_p).value
    return Addresses.of(
        [function, interface.state_address], [rng.bit_generator], random_source, rng
    )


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
def uniform(rng: Pointer) -> float:
    return _next_double(rng[0], rng[1])


@inlined
def below(rng: Pointer, count: int) -> int:
    return int(uniform(rng) * count)


@inlined
def shuffle(rng: Pointer, values: Pointer, count: int) -> None:
    for place in range(count - 1, 0, -1):
        other = below(rng, place + 1)
        values[place], values[other] = values[other], values[place]


@inlined
def scrambled(one: int, other: int) -> int:
    """SplitMix64's mixing of two small numbers."""
    bits = np.uint64((one << 32) + other + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits ^ (bits >> np.uint64(31))))
