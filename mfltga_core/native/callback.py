"""A Python function as a kernel."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.errors import NumbaError
from numba.extending import intrinsic, is_jitted

from mfltga_core.base.arrays import Ints
from mfltga_core.native.compiler import hot
from mfltga_core.native.kernel import SIGNATURE, Binding, Kernel, compile_cost
from mfltga_core.native.pointers import Pointer

Fitness = Callable[[Ints], float]

_CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)


@dataclass(frozen=True, eq=False, kw_only=True)
class FunctionKernel(Kernel):
    """Its one part is `sign` times a function of `length` genes."""

    function: Fitness
    length: int
    sign: float
    direct: Any  # machine code that calls the function without Python, if it is compiled

    @classmethod
    def of(cls, function: Fitness, length: int, sign: float) -> FunctionKernel:
        direct = _direct_cost(function, length, sign) if is_jitted(function) else None
        return cls(_cost_from_python, function=function, length=length, sign=sign, direct=direct)

    def binding(self) -> Binding:
        return _CallbackBinding(self)


class _CallbackBinding(Binding):
    def __init__(self, kernel: FunctionKernel) -> None:
        super().__init__(kernel, kernel.direct or compile_cost(kernel.cost))
        self._causes: list[Any] = []
        self._callback = _CALLBACK(_python_cost(kernel, self._causes))
        # It stands in for the table of integers, which a function has no use for.
        self.addresses[1] = ctypes.cast(self._callback, ctypes.c_void_p).value or 0

    def failure(self) -> str:
        # Ctrl-C can strike before the callback's first line, where nothing can catch it.
        cause = self._causes[-1] if self._causes else KeyboardInterrupt()
        self._causes.clear()
        if isinstance(cause, KeyboardInterrupt):
            raise cause
        if isinstance(cause, BaseException):
            return f"its fitness raised {type(cause).__name__}: {str(cause)[:300]}".rstrip(": .")
        return f"its fitness gave {cause[0]!r:.60}, which is not a finite number"


def _python_cost(kernel: FunctionKernel, causes: list[Any]) -> Callable[[int, int], None]:
    function, sign = kernel.function, kernel.sign
    genome, isfinite = ctypes.c_int16 * kernel.length, math.isfinite
    # The engine reuses a few buffers, and wrapping one costs more than a small fitness.
    view = lru_cache(64)(lambda genes: np.ctypeslib.as_array(genome.from_address(genes)))
    cell = lru_cache(64)(ctypes.c_double.from_address)
    wide, numbers = np.dtype(np.int64), (float, int, Real, np.bool_)

    def write_cost(genes: int, result: int) -> None:
        try:
            value = function(view(genes).astype(wide))
            if isinstance(value, numbers) and isfinite(value):
                cell(result).value = sign * float(value)
            else:
                causes.append((value,))
        except BaseException as error:  # nothing may be raised through compiled code
            causes.append(error)

    return write_cost


def _direct_cost(function: Fitness, length: int, sign: float) -> Any:
    """If the function fails, Python calls it again to learn why."""

    def cost(
        _part: int,
        genes: Pointer,
        callback: Pointer,
        _reals: Pointer,
        _work: Pointer,
        cell: Pointer,
    ) -> float:
        try:
            value = float(function(numba.carray(genes, length).astype(np.int64)))
        except Exception:
            value = np.nan
        return sign * value if np.isfinite(value) else _ask_python(callback, genes, cell)

    try:
        return numba.cfunc(SIGNATURE)(cost)
    except NumbaError:
        return None


@intrinsic
def _call(_context: Any, callback: Any, genes: Any, cell: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in arguments[1:]])
        builder.call(builder.bitcast(arguments[0], kind.as_pointer()), arguments[1:])
        return context.get_dummy_value()

    return types.void(callback, genes, cell), emit


@hot
def _ask_python(callback: Pointer, genes: Pointer, cell: Pointer) -> float:
    """The cell stays NaN unless the callback runs to its end."""
    cell[0] = np.nan
    _call(callback, genes, cell)
    cost: float = cell[0]
    return cost


def _cost_from_python(
    _part: int, genes: Pointer, callback: Pointer, _reals: Pointer, _work: Pointer, cell: Pointer
) -> float:
    return _ask_python(callback, genes, cell)
