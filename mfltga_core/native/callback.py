"""A Python function as a kernel.

A search that is cut short goes back to its checkpoint and replays. So that this calls nothing
twice, each cost since the checkpoint is kept in a journal, in the order of the calls.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.errors import NumbaError
from numba.extending import intrinsic, is_jitted

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.base.errors import OutOfTimeError
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.kernel import SIGNATURE, Binding, Kernel, compile_cost
from mfltga_core.native.pointers import Pointer, at, copy

_CALLBACK = ctypes.CFUNCTYPE(None)
_JOURNAL_LENGTH = 1 << 20
# A binding's integers: calls since the checkpoint, costs in the journal, whether it has called
# since the time limit was set, whether that has passed, why costs fail, and the number of genes,
# which then follow.
_CALLS, _KNOWN, _FRESH, _OVERDUE, _FAILED, _LENGTH, _GENES = range(7)
_IN_PYTHON, _OUT_OF_TIME = 1, 2


@dataclass(frozen=True, eq=False, kw_only=True)
class FunctionKernel(Kernel):
    """Its one part is `sign` times a function of `length` genes."""

    fitness: Callable[[], Callable[[Ints], Any]]  # gives each search its function
    checked: Callable[[Any], float]  # an unusual value as a float, or else an exception
    length: int
    sign: float
    direct: Any  # machine code that calls the function without Python, if it is compiled

    @classmethod
    def of(
        cls, fitness: Callable[[], Any], checked: Callable[[Any], float], length: int, sign: float
    ) -> FunctionKernel:
        direct = _direct_cost(fitness(), sign) if is_jitted(fitness()) else None
        return cls(
            _cost_from_python,
            fitness=fitness,
            checked=checked,
            length=length,
            sign=sign,
            direct=direct,
        )

    def binding(self) -> Binding:
        return _CallbackBinding(self)


class _CallbackBinding(Binding):
    can_halt = True

    def __init__(self, kernel: FunctionKernel) -> None:
        self._state, cell = np.zeros(_GENES + kernel.length, np.int32), np.zeros(1)
        self._state[_LENGTH] = kernel.length
        self._causes: list[BaseException] = []
        self._generation: int | None = None
        calls = _python_costs(kernel, self._state[_GENES:], cell, self._causes)
        next(calls)
        self._callback = _CALLBACK(calls.__next__)
        tables = kernel.ints, np.empty(_JOURNAL_LENGTH), self._state, cell
        super().__init__(kernel.direct or compile_cost(kernel.cost), tables)
        # It stands in for the table of integers, which a function has no use for.
        self.addresses[1] = ctypes.cast(self._callback, ctypes.c_void_p).value or 0

    def begin(self, generation: int) -> None:
        if generation != self._generation:
            self._state[_KNOWN] = 0
        self._generation, self._state[_CALLS], self._state[_FAILED] = generation, 0, 0
        self._causes.clear()

    def set_overdue(self, overdue: bool) -> None:
        self._state[_OVERDUE] = overdue
        if not overdue:
            self._state[_FRESH] = 0

    def failure(self) -> BaseException:
        why, self._state[_FAILED] = self._state[_FAILED], 0
        if why == _OUT_OF_TIME:
            return OutOfTimeError()
        cause = self._causes[0] if self._causes else KeyboardInterrupt()
        self._causes.clear()
        return cause


def _python_costs(
    kernel: FunctionKernel, genes: Ints, cell: Floats, causes: list[BaseException]
) -> Generator[None, None, None]:
    """Unlike a function, it is within its `try` from the first moment, so no Ctrl-C escapes."""
    function, checked, sign = kernel.fitness(), kernel.checked, kernel.sign
    result: Any = cell.data
    wide = np.dtype(np.int64)
    plain, far = (float, int, np.float64, np.int64), 1e300
    while True:
        try:
            while True:
                yield
                value = function(genes.astype(wide))
                try:
                    number = float(value) if type(value) in plain else far
                except OverflowError:
                    number = far
                result[0] = sign * (number if -far < number < far else checked(value))
        except GeneratorExit:
            return
        except BaseException as error:  # nothing may be raised through compiled code
            result[0] = np.nan
            causes.append(error)


def _direct_cost(function: Any, sign: float) -> Any:
    """If the function fails, Python calls it again to learn why."""

    def cost(
        _part: int,
        genes: Pointer,
        callback: Pointer,
        journal: Pointer,
        state: Pointer,
        cell: Pointer,
    ) -> float:
        if not _must_call(state):
            return _recalled(journal, state)
        try:
            value = sign * float(function(numba.carray(genes, state[_LENGTH]).astype(np.int64)))
        except Exception:
            value = np.nan
        if not value > -np.inf:
            value = _ask_python(callback, genes, state, cell)
        return _noted(journal, state, value)

    try:
        return numba.cfunc(SIGNATURE)(cost)
    except NumbaError:
        return None


def _cost_from_python(
    _part: int, genes: Pointer, callback: Pointer, journal: Pointer, state: Pointer, cell: Pointer
) -> float:
    if not _must_call(state):
        return _recalled(journal, state)
    return _noted(journal, state, _ask_python(callback, genes, state, cell))


@inlined
def _must_call(state: Pointer) -> bool:
    """However short the time, one call is made, so that the search gets on."""
    if state[_FAILED] or state[_CALLS] < state[_KNOWN]:
        return False
    if state[_OVERDUE] and state[_FRESH] and state[_CALLS] < _JOURNAL_LENGTH:
        state[_FAILED] = _OUT_OF_TIME
    return not state[_FAILED]


@inlined
def _recalled(journal: Pointer, state: Pointer) -> float:
    if state[_FAILED]:
        return np.nan
    state[_CALLS] += 1
    cost: float = journal[state[_CALLS] - 1]
    return cost


@inlined
def _noted(journal: Pointer, state: Pointer, cost: float) -> float:
    if np.isnan(cost):
        state[_FAILED] = _IN_PYTHON
    elif state[_CALLS] < _JOURNAL_LENGTH:
        journal[state[_CALLS]], state[_FRESH] = cost, 1
        state[_KNOWN] = state[_CALLS] = state[_CALLS] + 1
    return cost


@intrinsic
def _call(_context: Any, callback: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [])
        builder.call(builder.bitcast(arguments[0], kind.as_pointer()), [])
        return context.get_dummy_value()

    return types.void(callback), emit


@hot
def _ask_python(callback: Pointer, genes: Pointer, state: Pointer, cell: Pointer) -> float:
    """The cell stays NaN unless the callback runs to its end."""
    copy(genes, at(state, _GENES), state[_LENGTH])
    cell[0] = np.nan
    _call(callback)
    cost: float = cell[0]
    return cost
