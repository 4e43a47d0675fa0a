"""A kernel that gets its costs from a user's Python function.

A kernel is a cost function that compiled search loops can call: see `mfltga_core.native.kernel`.
This one copies the genes to where Python can read them, and calls back into Python. If the user's
function is itself compiled with numba, it is called directly instead.

No exception can pass through compiled code. When the function raises one, or the run's time limit
has passed, the cost comes out as NaN, and the search then asks its binding for the reason.

The function may be slow, so a search that replays part of a generation should not call it again.
Each cost is therefore kept in a *journal*, which `native/journal.py` explains.

Functions marked `@hot` are compiled: see `native/compiler.py`.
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
from mfltga_core.native.compiler import hot
from mfltga_core.native.journal import (
    JOURNAL_COUNTS,
    Journal,
    fingerprint_of,
    is_full,
    must_grow,
    record_cost,
    replay_cost,
)
from mfltga_core.native.kernel import SIGNATURE, Binding, Kernel, compile_cost
from mfltga_core.native.pointers import Pointer, at, copy

_CALLBACK_TYPE = ctypes.CFUNCTYPE(None)  # A C function with no arguments and no result.
# An int or float that is smaller than this in size is finite, and needs no further check.
_CLEARLY_FINITE = 1e300

# Python and compiled code share an array of integers, called `state`. These are its indices, after
# those of the journal's counts.
_HAS_CALLED = JOURNAL_COUNTS  # Whether the function has been called since the time limit was set.
_IS_OVERDUE = JOURNAL_COUNTS + 1  # Whether the time limit has passed.
_FAILURE = JOURNAL_COUNTS + 2  # Why costs come out as NaN: one of the three values below.
_WANTS_ROOM = JOURNAL_COUNTS + 3  # Whether Python is called to grow the journal, not for a cost.
_GENE_COUNT = JOURNAL_COUNTS + 4
_GENES = JOURNAL_COUNTS + 5  # The genes for Python to score start here.

_NO_FAILURE = 0
_FAILED_IN_PYTHON = 1
_OUT_OF_TIME = 2


@dataclass(frozen=True, eq=False, kw_only=True)
class FunctionKernel(Kernel):
    """A kernel with a single part, whose cost is a user's function of all the genes.

    Attributes:
        make_fitness: Returns the function. Each search calls this once, so that each can have its
            own memory of earlier values.
        check_value: Turns whatever the function returned into a float, or raises an exception.
        length: The number of genes.
        sign: The factor that turns a value into a cost: -1 if it is maximised, and otherwise 1.
        direct_cost: Machine code that calls the function without Python, or None if the function
            is not compiled.
    """

    make_fitness: Callable[[], Callable[[Ints], Any]]
    check_value: Callable[[Any], float]
    length: int
    sign: float
    direct_cost: Any

    @classmethod
    def of(
        cls,
        make_fitness: Callable[[], Any],
        check_value: Callable[[Any], float],
        length: int,
        sign: float,
    ) -> FunctionKernel:
        """Make the kernel, with a direct call if the function is compiled with numba."""
        fitness = make_fitness()
        return cls(
            _cost_from_python,
            make_fitness=make_fitness,
            check_value=check_value,
            length=length,
            sign=sign,
            direct_cost=_compile_direct_cost(fitness, sign) if is_jitted(fitness) else None,
        )

    def binding(self) -> Binding:
        return _CallbackBinding(self)


class _CallbackBinding(Binding):
    """A `FunctionKernel` made ready for one search.

    It puts the four pointers of a kernel to other uses: they lead to the callback, the journal,
    the `state`, and `result`, an array of one float in which Python leaves the cost.
    """

    can_halt = True  # A time limit can stop the search between two calls.

    def __init__(self, kernel: FunctionKernel) -> None:
        self._state = np.zeros(_GENES + kernel.length, np.int32)
        self._state[_GENE_COUNT] = kernel.length
        self._errors: list[BaseException] = []
        self._journal = Journal(self._state)
        result = np.zeros(1)
        scorer = _score_on_each_resume(kernel, self._state, self._journal, result, self._errors)
        next(scorer)  # This runs it up to its first `yield`.
        self._callback = _CALLBACK_TYPE(scorer.__next__)
        code = kernel.direct_cost or compile_cost(kernel.cost)
        super().__init__(code, (kernel.ints, self._journal.address, self._state, result))
        # The callback takes the place of `kernel.ints`, for which this kernel has no use.
        # That is the second address, after the code's.
        self.addresses[1] = ctypes.cast(self._callback, ctypes.c_void_p).value or 0

    def begin(self, generation: int) -> None:
        self._journal.begin(generation)
        self._state[_FAILURE] = _NO_FAILURE
        self._errors.clear()

    def journal_entries(self) -> Floats | None:
        return self._journal.entries()

    def load_journal(self, entries: Floats) -> None:
        self._journal.load(entries)

    def set_overdue(self, overdue: bool) -> None:
        self._state[_IS_OVERDUE] = overdue
        if not overdue:
            self._state[_HAS_CALLED] = 0

    def failure(self) -> BaseException:
        reason = self._state[_FAILURE]
        self._state[_FAILURE] = _NO_FAILURE
        if reason == _OUT_OF_TIME:
            return OutOfTimeError()
        # If nothing was caught, the callback was interrupted before it could record the error.
        error = self._errors[0] if self._errors else KeyboardInterrupt()
        self._errors.clear()
        return error


def _score_on_each_resume(
    kernel: FunctionKernel,
    state: Ints,
    journal: Journal,
    result: Floats,
    errors: list[BaseException],
) -> Generator[None, None, None]:
    """Each time this is resumed, write the genes' cost to `result`, or add to `errors`.

    A plain function could get a Ctrl-C before it had entered its `try`, and the exception would be
    lost. A generator waits inside its `try`.
    """
    # The loop runs for every cost, so whatever it needs is looked up beforehand.
    fitness = kernel.make_fitness()
    check_value = kernel.check_value
    sign = kernel.sign
    genes = state[_GENES:]
    state_view: Any = state.data
    result_view: Any = result.data
    gene_type = np.dtype(np.int64)
    plain_types = (float, int, np.float64, np.int64)
    limit = _CLEARLY_FINITE
    while True:
        try:
            while True:
                yield
                if state_view[_WANTS_ROOM]:
                    journal.grow()
                    result_view[0] = 0.0  # Anything but NaN says that this succeeded.
                    continue
                value = fitness(genes.astype(gene_type))
                # Any unusual value is set to the limit, so that `check_value` looks at it.
                try:
                    number = float(value) if type(value) in plain_types else limit
                except OverflowError:
                    number = limit
                if not -limit < number < limit:
                    number = check_value(value)
                result_view[0] = sign * number
        except GeneratorExit:
            return
        except BaseException as error:  # Nothing may be raised through compiled code.
            result_view[0] = np.nan
            errors.append(error)


def _compile_direct_cost(fitness: Any, sign: float) -> Any:
    """Return machine code that calls a compiled fitness directly, or None if numba cannot."""

    def cost(
        _part: int,
        genes: Pointer,
        callback: Pointer,
        journal: Pointer,
        state: Pointer,
        result: Pointer,
    ) -> float:
        fingerprint = fingerprint_of(genes, state[_GENE_COUNT])
        known = _known_cost(journal, state, fingerprint)
        if not np.isnan(known) or not _prepare_call(callback, state, result):
            return known
        try:
            value = sign * float(fitness(numba.carray(genes, state[_GENE_COUNT]).astype(np.int64)))
        except Exception:
            value = np.nan
        if not value > -np.inf:
            # The call failed, or gave NaN or minus infinity. Python repeats it to learn why.
            # Plus infinity is allowed, since it marks a solution that breaks a constraint.
            value = _ask_python(callback, genes, state, result)
        return _finish_call(journal, state, fingerprint, value)

    try:
        return numba.cfunc(SIGNATURE)(cost)
    except NumbaError:
        return None


def _cost_from_python(
    _part: int, genes: Pointer, callback: Pointer, journal: Pointer, state: Pointer, result: Pointer
) -> float:
    fingerprint = fingerprint_of(genes, state[_GENE_COUNT])
    known = _known_cost(journal, state, fingerprint)
    if not np.isnan(known) or not _prepare_call(callback, state, result):
        return known
    return _finish_call(journal, state, fingerprint, _ask_python(callback, genes, state, result))


@hot
def _known_cost(journal: Pointer, state: Pointer, fingerprint: float) -> float:
    """Return the cost from the journal, or NaN if it is not there or the search has failed."""
    if state[_FAILURE]:
        return np.nan
    return replay_cost(journal, state, fingerprint)


@hot
def _prepare_call(callback: Pointer, state: Pointer, result: Pointer) -> bool:
    """Make room in the journal. Return whether to call: not after a failure or out of time.

    However short the time limit, one call is made, so that the search makes progress. Once the
    journal is full the limit is ignored, since a replay could not get back to the same point.
    """
    if state[_FAILURE]:
        return False
    if state[_IS_OVERDUE] and state[_HAS_CALLED] and not is_full(state):
        state[_FAILURE] = _OUT_OF_TIME
    elif must_grow(state):
        result[0] = np.nan
        state[_WANTS_ROOM] = 1
        _call(callback)
        state[_WANTS_ROOM] = 0
        if np.isnan(result[0]):
            state[_FAILURE] = _FAILED_IN_PYTHON
    return not state[_FAILURE]


@hot
def _finish_call(journal: Pointer, state: Pointer, fingerprint: float, cost: float) -> float:
    """Add a new cost to the journal, or note the failure if it is NaN. Return the cost."""
    if np.isnan(cost):
        state[_FAILURE] = _FAILED_IN_PYTHON
    else:
        state[_HAS_CALLED] = 1
        record_cost(journal, state, fingerprint, cost)
    return cost


@intrinsic
def _call(_context: Any, callback_type: Any) -> Any:
    """Tell numba how to call the callback by address. `native.pointers` explains intrinsics."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        function_type = ir.FunctionType(ir.VoidType(), [])
        builder.call(builder.bitcast(arguments[0], function_type.as_pointer()), [])
        return context.get_dummy_value()

    return types.void(callback_type), emit


@hot
def _ask_python(callback: Pointer, genes: Pointer, state: Pointer, result: Pointer) -> float:
    """Return the cost that Python gives the genes, or NaN if the callback does not finish."""
    copy(genes, at(state, _GENES), state[_GENE_COUNT])
    result[0] = np.nan
    _call(callback)
    cost: float = result[0]
    return cost
