"""A user's own fitness function as a task."""

from __future__ import annotations

import ctypes
import math
import threading
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial
from numbers import Integral, Real
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.errors import NumbaError
from numba.extending import intrinsic, is_jitted

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENE_VALUES, MAX_GENES
from mfltga_core.native.compiler import Pointer, hot
from mfltga_core.native.kernel import SIGNATURE, Kernel, address_of
from mfltga_core.problems.task import Task

_CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)


class FunctionTask(Task):
    """Minimise, or maximise, a function of `length` integer genes.

    The function gets a NumPy array in which gene i lies in range(values), or in range(values[i]).
    It must give the same number for the same genes, and may be compiled with `numba.njit`.
    """

    def __init__(
        self,
        function: Callable[[Ints], float],
        length: int,
        values: int | Sequence[int] = 2,
        *,
        maximise: bool = False,
        optimum: float | None = None,
        name: str | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"The fitness must be a function, not a {type(function).__name__}.")
        if optimum is not None and not (isinstance(optimum, Real) and math.isfinite(optimum)):
            raise InputError(f"The optimum must be a finite number or None, not {optimum!r:.40}.")
        self.function, self.maximise = function, bool(maximise)
        self.name = str(name or getattr(function, "__name__", "fitness"))
        self.cardinalities = _cardinalities(length, values)
        self._optimum = None if optimum is None else float(optimum)
        self._latest = threading.local()  # several runs may share the task

    @property
    def optimum(self) -> float | None:
        return self._optimum

    @property
    def recipe(self) -> Callable[[], FunctionTask]:
        """Makes the task again in another process, where these addresses would mean nothing."""
        about: dict[str, Any] = {
            "maximise": self.maximise,
            "optimum": self.optimum,
            "name": self.name,
        }
        return partial(
            FunctionTask, self.function, self.length, self.cardinalities.tolist(), **about
        )

    @cached_property
    def kernel(self) -> Kernel:
        # Both are kept, because the kernel holds only their addresses.
        self._callback = _CALLBACK(self._python_cost())
        self._compiled = self._compiled_cost()
        address = self._compiled.address if self._compiled else address_of(_cost_from_python)
        callback = ctypes.cast(self._callback, ctypes.c_void_p).value
        return Kernel(address, np.zeros(1, np.int32), reals=np.array([callback], np.float64))

    def failure(self) -> str:
        # Ctrl-C can strike before the callback's first line, where nothing can catch it.
        cause = vars(self._latest).pop("cause", KeyboardInterrupt())
        if isinstance(cause, KeyboardInterrupt):
            raise cause
        if isinstance(cause, BaseException):
            return f"its fitness raised {type(cause).__name__}: {str(cause)[:300]}".rstrip(": .")
        return f"its fitness gave {cause[0]!r:.60}, which is not a finite number"

    def _python_cost(self) -> Callable[[int, int], None]:
        function, latest, sign = self.function, self._latest, -1.0 if self.maximise else 1.0
        genome, isfinite = ctypes.c_int16 * self.length, math.isfinite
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
                    latest.cause = (value,)
            except BaseException as error:  # nothing may be raised through compiled code
                latest.cause = error

        return write_cost

    def _compiled_cost(self) -> Any:
        """A compiled function is called directly. If it fails, Python calls it to learn why."""
        function, length, sign = self.function, self.length, -1.0 if self.maximise else 1.0

        def cost(
            _part: int,
            genes: Pointer,
            _ints: Pointer,
            reals: Pointer,
            _work: Pointer,
            cell: Pointer,
        ) -> float:
            try:
                value = float(function(numba.carray(genes, length).astype(np.int64)))
            except Exception:
                value = np.nan
            return sign * value if np.isfinite(value) else _ask_python(reals[0], genes, cell)

        try:
            return numba.cfunc(SIGNATURE)(cost) if is_jitted(function) else None
        except NumbaError:
            return None


def _cardinalities(length: int, values: int | Sequence[int]) -> Ints:
    if not isinstance(length, Integral) or not 1 <= length <= MAX_GENES:
        raise InputError(
            f"length must be a whole number from 1 to {MAX_GENES:,}, not {length!r:.40}."
        )
    counts = np.asarray(values, dtype=object)
    if counts.shape not in {(), (length,)}:
        raise InputError(f"values must be one number, or one for each of the {length} genes.")
    for count in counts.flat:
        if not isinstance(count, Integral) or not 1 <= int(count) <= MAX_GENE_VALUES:
            raise InputError(f"A gene takes 1 to {MAX_GENE_VALUES:,} values, not {count!r:.40}.")
    return read_only(np.broadcast_to(counts, length).astype(GENE))


@intrinsic
def _call(_context: Any, _address: Any, genes: Any, cell: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in arguments[1:]])
        builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])
        return context.get_dummy_value()

    return types.void(types.int64, genes, cell), emit


@hot
def _ask_python(callback: float, genes: Pointer, cell: Pointer) -> float:
    """The cell stays NaN unless the callback runs to its end."""
    cell[0] = np.nan
    _call(np.int64(callback), genes, cell)
    cost: float = cell[0]
    return cost


def _cost_from_python(
    _part: int, genes: Pointer, _ints: Pointer, reals: Pointer, _work: Pointer, cell: Pointer
) -> float:
    return _ask_python(reals[0], genes, cell)
