"""Random numbers inside compiled code, drawn from the run's own NumPy generator.

Compiled code calls the C function behind the generator by its address. A draw then costs one
call, and Python and compiled code share a single stream of numbers, which the run's seed decides.
"""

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
    """Return the addresses of the generator's drawing function and of its state.

    The functions below take a pointer to this pair as their `rng`.
    """
    interface: Any = rng.bit_generator.ctypes
    function_address = ctypes.cast(interface.next_double, ctypes.c_void_p).value
    addresses = [function_address, interface.state_address]
    return Addresses.of(addresses, targets=[rng.bit_generator], make=random_source, source=rng)


@intrinsic
def _draw(_context: Any, _function_type: Any, _state_type: Any) -> Any:
    """Tell numba how to call the drawing function. `native.pointers` explains intrinsics."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        function_address, state_address = arguments
        state_type = ir.IntType(8).as_pointer()
        function_type = ir.FunctionType(ir.DoubleType(), [state_type]).as_pointer()
        function = builder.inttoptr(function_address, function_type)
        state = builder.inttoptr(state_address, state_type)
        return builder.call(function, [state])

    return types.float64(types.int64, types.int64), emit


_next_double: Callable[[int, int], float] = _draw


@inlined
def uniform(rng: Pointer) -> float:
    """Draw a float that is at least 0 and less than 1."""
    return _next_double(rng[0], rng[1])


@inlined
def random_below(rng: Pointer, count: int) -> int:
    """Draw a whole number from 0 to `count` - 1."""
    return int(uniform(rng) * count)


@inlined
def shuffle(rng: Pointer, values: Pointer, count: int) -> None:
    """Put the first `count` values in a random order, by the Fisher-Yates method."""
    for place in range(count - 1, 0, -1):
        other = random_below(rng, place + 1)
        values[place], values[other] = values[other], values[place]


@inlined
def hash_pair(one: int, other: int) -> int:
    """Return a 64-bit hash of two small integers. It draws nothing from a generator.

    The constants and shifts are those of the generator SplitMix64.
    """
    bits = np.uint64((one << 32) + other + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits ^ (bits >> np.uint64(31))))
