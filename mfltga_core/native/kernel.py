"""The compiled side of a task.

A task's cost is a sum of parts, and a kernel computes one part. The engine calls it by address,
so one compiled mixing loop serves every problem, and it recomputes only the parts that a changed
gene can affect.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.base.errors import FitnessError
from mfltga_core.native.cache import cache_for
from mfltga_core.native.pointers import Addresses, Pointer

# (part, genes, ints, reals, int_work, real_work) -> that part's cost
PartCost = Callable[[int, Pointer, Pointer, Pointer, Pointer, Pointer], float]

SIGNATURE = types.float64(
    types.int64,
    types.CPointer(types.int16),
    types.CPointer(types.int32),
    types.CPointer(types.float64),
    types.CPointer(types.int32),
    types.CPointer(types.float64),
)


@dataclass(frozen=True, eq=False)
class Kernel:
    """A part-cost function with the tables it reads and the scratch space it needs."""

    cost: PartCost
    ints: Ints = field(default_factory=lambda: np.zeros(1, np.int32))
    reals: Floats = field(default_factory=lambda: np.zeros(1))
    work: int = 1  # length of each scratch array
    parts: int = 1
    # Rows of (gene, part), one for each part that a gene affects. None: there is one part.
    links: Ints | None = None

    def binding(self) -> Binding:
        tables = self.ints, self.reals, np.zeros(self.work, np.int32), np.zeros(self.work)
        return Binding(compile_cost(self.cost), tables)


class Binding:
    """A kernel as one search calls it: its machine code, its tables and scratch of its own."""

    can_halt = False  # between two costs, when it is overdue

    def __init__(self, code: Any, tables: Sequence[Array]) -> None:
        self._targets = code, tables
        self.addresses: list[int] = [code.address, *(table.ctypes.data for table in tables)]

    def begin(self, generation: int) -> None:
        """The search stands at a checkpoint."""

    def set_overdue(self, overdue: bool) -> None:
        """Any thread may call this."""

    def failure(self) -> BaseException:
        """Why the cost last came out as NaN."""
        return FitnessError("was not a number")


def bind(tasks: Sequence[Any]) -> Addresses:
    """For each task's `kernel`, a row for `part_cost`."""
    bindings = [task.kernel.binding() for task in tasks]
    return Addresses.of([binding.addresses for binding in bindings], bindings, bind, tasks)


@functools.cache
def compile_cost(function: PartCost) -> Any:
    with cache_for(function):
        return numba.cfunc(SIGNATURE, cache=True, error_model="numpy", _nrt=False)(function)


@intrinsic
def _part_cost(_context: Any, bound: Any, _part: Any, genes: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        addresses, part, gene_pointer = arguments
        kinds = [context.get_value_type(kind) for kind in SIGNATURE.args]
        function_kind = ir.FunctionType(ir.DoubleType(), kinds).as_pointer()
        function, *tables = (
            builder.inttoptr(builder.load(builder.gep(addresses, [ir.IntType(64)(slot)])), kind)
            for slot, kind in enumerate([function_kind, *kinds[2:]])
        )
        return builder.call(function, [part, gene_pointer, *tables])

    return types.float64(bound, types.int64, genes), emit


# part_cost(bound addresses, part, genes), for compiled code.
part_cost: Callable[[Pointer, int, Pointer], float] = _part_cost
