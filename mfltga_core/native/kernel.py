"""A kernel is a problem's cost function, in the form that compiled search loops can call.

The cost of a genome is a sum of *parts*, such as one for each block of bits or each clause of a
formula. A kernel computes one part, and says which genes affect which parts. After a few genes
have changed, the search computes only the affected parts again. A cost that does not split up is
simply a single part. Costs are always minimised, so a problem that is maximised negates its score.

The search calls a kernel by its address, so one compiled loop serves every problem.

To add a problem you need only `Kernel`; `mfltga_core.problems` says where it fits in. The rest of
this module is how the search calls one.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import ArrayLike

from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.base.errors import FitnessError, InputError
from mfltga_core.native.cache import cache_for
from mfltga_core.native.conversion import convert_exactly
from mfltga_core.native.pointers import Addresses, Pointer

# The type of `Kernel.cost`, and the same in numba's terms.
PartCost = Callable[[int, Pointer, Pointer, Pointer, Pointer, Pointer], float]
SIGNATURE = types.float64(
    types.int64,  # part
    types.CPointer(types.int16),  # genes
    types.CPointer(types.int32),  # ints
    types.CPointer(types.float64),  # reals
    types.CPointer(types.int32),  # int_work
    types.CPointer(types.float64),  # real_work
)


@dataclass(frozen=True, eq=False)
class Kernel:
    """A function that gives the cost of one part, with the data and scratch space that it needs.

    Only `cost` is required. `ints`, `reals` and `links` may be lists, or arrays of any numeric
    type and layout. They are converted if that changes no value, and are refused otherwise.

    Args:
        cost: A plain function at the top level of a module, which is compiled with numba. It is
            called as `cost(part, genes, ints, reals, int_work, real_work)` and returns the cost of
            the part with that number. The other five arguments are pointers: they take one
            index, have no length and check no bounds. The function may write only to the last
            two, and cannot allocate arrays or raise. If it returns NaN, the run stops.
        ints: The problem's whole numbers, in any order that `cost` expects. They are stored as
            int32. `cost` sees a table of several dimensions as flat, row after row.
        reals: The problem's real numbers, likewise. They are stored as float64.
        work: The length of the scratch arrays `int_work` and `real_work`. Each search has its
            own pair. A call finds in them whatever the previous call left.
        parts: The number of parts, which count from 0.
        links: A row `(gene, part)` for each gene that each part reads. It is needed if there is
            more than one part. If a row is missing, the search goes on with an outdated cost for
            that part when that gene changes.

    Raises:
        InputError: If a value cannot be stored exactly, `work` or `parts` is not a count, or
            `links` is not a table of genes and existing parts.

    Examples:
        Three bits each earn their own weight, so part i reads only gene i:

        >>> def bit_cost(part, genes, _ints, weights, _int_work, _real_work):
        ...     return -weights[part] * genes[part]
        >>> kernel = Kernel(bit_cost, reals=[5, 1, 2], parts=3, links=[(0, 0), (1, 1), (2, 2)])
        >>> kernel.reals
        array([5., 1., 2.])
    """

    cost: PartCost
    ints: Ints = field(default_factory=lambda: np.zeros(1, np.int32))
    reals: Floats = field(default_factory=lambda: np.zeros(1))
    work: int = 1
    parts: int = 1
    links: Ints | None = None

    def __post_init__(self) -> None:
        _check_count("work", self.work, least=0)
        _check_count("parts", self.parts, least=1)
        # The dataclass is frozen, so its fields cannot be assigned in the usual way.
        set_field = functools.partial(object.__setattr__, self)
        set_field("ints", convert_exactly(self.ints, np.int32, "A kernel's ints"))
        set_field("reals", convert_exactly(self.reals, np.float64, "A kernel's reals"))
        if self.links is not None:
            set_field("links", _checked_links(self.links, self.parts))

    def binding(self) -> Binding:
        """Compile the cost function if need be, and return it with scratch space for one search."""
        int_work = np.zeros(self.work, np.int32)
        real_work = np.zeros(self.work)
        return Binding(compile_cost(self.cost), (self.ints, self.reals, int_work, real_work))


def _check_count(name: str, count: object, least: int) -> None:
    if not isinstance(count, Integral) or int(count) < least:
        raise InputError(
            f"A kernel's {name} must be a whole number from {least}, not {count!r:.40}."
        )


def _checked_links(given: ArrayLike, part_count: int) -> Ints:
    links = convert_exactly(given, np.int32, "A kernel's links")
    if links.size == 0:
        return links.reshape(0, 2)
    if links.ndim != 2 or links.shape[1] != 2:
        raise InputError(
            f"A kernel's links must be rows of (gene, part), but their shape is {links.shape}."
        )
    is_unknown = (links < 0).any(axis=1) | (links[:, 1] >= part_count)
    if is_unknown.any():
        gene, part = links[is_unknown.argmax()]
        raise InputError(
            f"A kernel links gene {gene} to part {part}, but genes count from 0 and its parts run "
            f"from 0 to {part_count - 1}."
        )
    return links


class Binding:
    """A kernel made ready for one search: its machine code, its data and its own scratch space.

    `addresses` lists the address of the machine code, and then those of the four arrays that the
    cost function takes after `genes`. The methods matter only where a kernel calls a user's
    function, which may be slow or may fail: see `mfltga_core.native.callback`.
    """

    # Whether the kernel can stop a search between two costs, once the time limit has passed.
    can_halt = False

    def __init__(self, code: Any, arrays: Sequence[Array]) -> None:
        self._kept_alive = (code, arrays)
        self.addresses: list[int] = [code.address, *(array.ctypes.data for array in arrays)]

    def begin(self, generation: int) -> None:
        """Note that the search has reached, or gone back to, the start of this generation."""

    def journal_entries(self) -> Floats | None:
        """Return the costs recorded since `begin`, or None if this kernel records none."""
        return None

    def load_journal(self, entries: Floats) -> None:
        """Take what `journal_entries` once returned in the generation that has just begun."""

    def set_overdue(self, overdue: bool) -> None:
        """Note whether the run's time limit has passed. Any thread may call this."""

    def failure(self) -> BaseException:
        """Return an exception that says why the latest cost came out as NaN."""
        return FitnessError("was not a number")


def bind(tasks: Sequence[Any]) -> Addresses:
    """Bind each task's `kernel`, and return a table with a row of addresses for each task."""
    bindings = [task.kernel.binding() for task in tasks]
    rows = [binding.addresses for binding in bindings]
    return Addresses.of(rows, targets=bindings, make=bind, source=tasks)


@functools.cache
def compile_cost(function: PartCost) -> Any:
    """Compile a kernel's cost function to machine code that can be called by its address."""
    with cache_for(function):
        return numba.cfunc(SIGNATURE, cache=True, error_model="numpy", _nrt=False)(function)


@intrinsic
def _part_cost(_context: Any, addresses_type: Any, _part_type: Any, genes_type: Any) -> Any:
    """Tell numba how to call a kernel by address. `native.pointers` explains intrinsics."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        addresses, part, genes = arguments

        def load_pointer(slot: int, pointer_type: Any) -> Any:
            address = builder.load(builder.gep(addresses, [ir.IntType(64)(slot)]))
            return builder.inttoptr(address, pointer_type)

        argument_types = [context.get_value_type(each) for each in SIGNATURE.args]
        function_type = ir.FunctionType(ir.DoubleType(), argument_types)
        function = load_pointer(0, function_type.as_pointer())
        array_types = argument_types[2:]  # These follow `part` and `genes`.
        arrays = [load_pointer(slot, each) for slot, each in enumerate(array_types, start=1)]
        return builder.call(function, [part, genes, *arrays])

    return types.float64(addresses_type, types.int64, genes_type), emit


# In compiled code, `part_cost(addresses, part, genes)` returns the cost of one part. `addresses`
# points to the task's row in the table that `bind` returned.
part_cost: Callable[[Pointer, int, Pointer], float] = _part_cost
