"""Computing costs from compiled code, in full or for the parts that changed genes affect."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import GENE, PENALTY, Array, Flags, Floats, Ints
from mfltga_core.base.errors import FitnessError, OutOfTimeError
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.kernel import Binding, bind, part_cost
from mfltga_core.native.pointers import Addresses, Pointer, at, row
from mfltga_core.problems.task import Task

# A sum of parts is only known to within rounding; a smaller gain than this share is a tie.
ROUNDING = 1e-12


class Tables(NamedTuple):
    """The tasks as compiled code sees them: one padded row for each."""

    kernels: Addresses
    lengths: Ints
    positions: Ints
    cardinalities: Ints
    part_counts: Ints
    link_starts: Ints  # gene g affects the parts linked[link_starts[g] : link_starts[g + 1]]
    linked: Ints
    stale: Ints  # scratch: the parts to compute again
    is_stale: Flags
    marks: Ints  # scratch: a number for each gene, which a memo sets
    changes: Ints  # scratch, by part: the xor of its changed genes' marks


class Evaluator:
    """One search's access to its tasks' kernels. It owns scratch space, so it is not shared."""

    def __init__(self, space: UnifiedSpace) -> None:
        tasks = self.tasks = space.tasks
        link_starts, linked = zip(*map(_links, tasks), strict=True)
        self.most_genes = max(task.length for task in tasks)
        self.most_parts = max(task.kernel.parts for task in tasks)
        self.tables = Tables(
            bind(tasks),
            np.array([task.length for task in tasks], np.int64),
            padded(space.positions, np.int32),
            padded([task.cardinalities for task in tasks], GENE),
            np.array([task.kernel.parts for task in tasks], np.int64),
            padded(link_starts, np.int32),
            padded(linked, np.int32),
            np.zeros(self.most_parts + 1, np.int32),
            np.zeros(self.most_parts, np.bool_),
            np.zeros(self.most_genes, np.int64),
            np.zeros(self.most_parts, np.int64),
        )

    def costs(self, task: int, genes: Ints) -> tuple[Floats, Floats]:
        """The cost and its parts for each row of unified genes."""
        costs, parts = np.zeros(len(genes)), np.zeros((len(genes), self.most_parts))
        decoded = np.empty(self.most_genes, GENE)
        if not _evaluate_rows(self.tables, task, np.array(genes, GENE), decoded, costs, parts):
            raise self.failure(task)
        return costs, parts

    def failure(self, task: int) -> BaseException:
        """What to raise when a cost has come out as NaN."""
        cause = self._bindings[task].failure()
        if isinstance(cause, KeyboardInterrupt | OutOfTimeError):
            return cause
        lead = f"The task {self.tasks[task].name!r} stopped the run: its fitness"
        if isinstance(cause, FitnessError):
            return FitnessError(f"{lead} {cause}.")
        error = FitnessError(
            f"{lead} raised {type(cause).__name__}: {cause!s:.300}".rstrip(": .") + "."
        )
        own_frames = cause.__traceback__ and cause.__traceback__.tb_next
        error.__cause__ = cause.with_traceback(own_frames)
        return error

    @property
    def can_halt(self) -> bool:
        return any(binding.can_halt for binding in self._bindings)

    def begin(self, generation: int) -> None:
        for binding in self._bindings:
            binding.begin(generation)

    def set_overdue(self, overdue: bool) -> None:
        for binding in self._bindings:
            binding.set_overdue(overdue)

    @property
    def _bindings(self) -> Sequence[Binding]:
        return self.tables.kernels.targets


def beats(cost: float, other: float, share: float = ROUNDING) -> bool:
    return bool(cost < (other - share * abs(other) if other < PENALTY else other))


def padded(rows: Sequence[Array], dtype: type) -> Array:
    table: Array = np.zeros((len(rows), max(map(len, rows))), dtype)
    for index, values in enumerate(rows):
        table[index, : len(values)] = values
    return table


def _links(task: Task) -> tuple[Ints, Ints]:
    links = task.kernel.links
    if links is None:
        return np.arange(task.length + 1), np.zeros(task.length, np.int32)
    links = links[np.argsort(links[:, 0], kind="stable")]
    return np.searchsorted(links[:, 0], np.arange(task.length + 1)), links[:, 1]


@inlined
def decode(tables: Tables, task: int, unified: Pointer, genes: Pointer) -> None:
    positions, cardinalities = row(tables.positions, task), row(tables.cardinalities, task)
    for gene in range(tables.lengths[task]):
        value = unified[positions[gene]]
        genes[gene] = value if value < cardinalities[gene] else value % cardinalities[gene]


@inlined
def evaluate(tables: Tables, task: int, genes: Pointer, parts: Pointer) -> float:
    kernel = row(tables.kernels, task)
    cost = 0.0
    for part in range(tables.part_counts[task]):
        parts[part] = part_cost(kernel, part, genes)
        cost += parts[part]
    return cost


@inlined
def find_stale_parts(tables: Tables, task: int, changed: Pointer, count: int) -> int:
    """List in `tables.stale` the parts that the changed genes affect, and say how many."""
    starts, linked = row(tables.link_starts, task), row(tables.linked, task)
    stale, is_stale = at(tables.stale, 0), at(tables.is_stale, 0)
    marks, changes, found = at(tables.marks, 0), at(tables.changes, 0), 0
    for i in range(count):
        for link in range(starts[changed[i]], starts[changed[i] + 1]):
            part = linked[link]
            stale[found] = part
            found += not is_stale[part]
            changes[part] = changes[part] * is_stale[part] ^ marks[changed[i]]
            is_stale[part] = True
    for i in range(found):
        is_stale[stale[i]] = False
    return found


@inlined
def reevaluate(
    tables: Tables,
    task: int,
    genes: Pointer,
    cost: float,
    parts: Pointer,
    stale_count: int,
    fresh: Pointer,
) -> float:
    """The cost after a change. The stale parts' new costs go to `fresh`; `parts` is untouched."""
    kernel, stale = row(tables.kernels, task), at(tables.stale, 0)
    old = new = 0.0
    for i in range(stale_count):
        fresh[i] = part_cost(kernel, stale[i], genes)
        old += parts[stale[i]]
        new += fresh[i]
    return changed_cost(cost, old, new)


@inlined
def changed_cost(cost: float, old: float, new: float) -> float:
    """Infinity less infinity is no number."""
    return new if cost == old else cost - old + new


@inlined
def gain_on(earlier: float, cost: float) -> float:
    """A step into or out of the infeasible has no size."""
    return earlier - cost if max(earlier, cost) < PENALTY else 0.0


@inlined
def keep_change(
    tables: Tables, task: int, parts: Pointer, stale_count: int, fresh: Pointer
) -> float:
    """Adopt the fresh parts. Summing anew keeps rounding errors from piling up."""
    for i in range(stale_count):
        parts[tables.stale[i]] = fresh[i]
    cost = 0.0
    for part in range(tables.part_counts[task]):
        cost += parts[part]
    return cost


@inlined
def tie_margin(tables: Tables, task: int, first: float, second: float) -> float:
    return ROUNDING * max(abs(first), abs(second)) if tables.part_counts[task] > 1 else 0.0


@hot
def _evaluate_rows(
    tables: Tables, task: int, genes: Ints, decoded: Ints, costs: Floats, parts: Floats
) -> bool:
    for index in range(len(genes)):
        decode(tables, task, row(genes, index), at(decoded, 0))
        costs[index] = evaluate(tables, task, at(decoded, 0), row(parts, index))
        if np.isnan(costs[index]):
            return False
    return True
