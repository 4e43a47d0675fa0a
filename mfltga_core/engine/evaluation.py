"""Computes costs in compiled code, either in full or only where changed genes make a difference.

A task's cost is a sum of *parts*, such as one for each block of bits, and its *kernel* is the
compiled function that computes one part (see `native/kernel.py`). A gene is *linked* to the parts
that it affects, and changing it makes those parts *stale*. To score a change, a search calls
`find_stale_parts`, then `reevaluate`, and then `keep_change` if it likes the new cost.

Functions marked `@inlined` or `@hot` are compiled (see `native/compiler.py`). In them, `row` and
`at` give pointers into arrays, which check no bounds (see `native/pointers.py`). `space.py`
explains unified and decoded genes, and `engine/__init__.py` the other terms. A cost of `PENALTY` or
more marks an infeasible solution.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import GENE, PENALTY, Array, Flags, Floats, Ints
from mfltga_core.base.errors import FitnessError, OutOfTimeError
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.kernel import Binding, bind, part_cost
from mfltga_core.native.pointers import Addresses, Pointer, at, row
from mfltga_core.problems.task import Task

# A sum of parts is only known to within rounding, so a gain below this share of it is a tie.
ROUNDING = 1e-12

# The costs that users' functions have given since a search's checkpoint, by the task's index.
Journals = Mapping[int, Floats]


class TaskTables(NamedTuple):
    """The tasks of a search as compiled code sees them.

    The fields up to `linked` have one entry, or one row padded with zeros, for each task. The last
    four are scratch space that all tasks share.

    Attributes:
        kernels: The addresses of the task's kernel and of the arrays that it reads.
        lengths: How many genes the task has.
        positions: Where each of its genes lies among the unified genes.
        cardinalities: How many values each of its genes can take.
        part_counts: How many parts its cost has.
        link_starts: Where each gene's parts begin in `linked`.
        linked: Gene g affects the parts `linked[link_starts[g] : link_starts[g + 1]]`.
        stale: The parts that `find_stale_parts` found last.
        is_stale: For each part, whether `find_stale_parts` has listed it yet.
        marks: For each gene, a hash of the change to it. Only a search that remembers the costs of
            parts sets these (see `algorithms/mfltga/memo.py`).
        changes: For each stale part, the xor of the marks of its changed genes.
    """

    kernels: Addresses
    lengths: Ints
    positions: Ints
    cardinalities: Ints
    part_counts: Ints
    link_starts: Ints
    linked: Ints
    stale: Ints
    is_stale: Flags
    marks: Ints
    changes: Ints


class Evaluator:
    """Computes costs for one search. It owns scratch space, so searches cannot share one.

    Attributes:
        tables: What the search passes to compiled code.
        most_genes: The number of genes in the longest task.
        most_parts: The greatest number of parts in any task.
    """

    def __init__(self, space: UnifiedSpace) -> None:
        tasks = self.tasks = space.tasks
        link_starts, linked = zip(*map(_links_by_gene, tasks), strict=True)
        self.most_genes = max(task.length for task in tasks)
        self.most_parts = max(task.kernel.parts for task in tasks)
        self.tables = TaskTables(
            kernels=bind(tasks),
            lengths=np.array([task.length for task in tasks], np.int64),
            positions=padded(space.positions, np.int32),
            cardinalities=padded([task.cardinalities for task in tasks], GENE),
            part_counts=np.array([task.kernel.parts for task in tasks], np.int64),
            link_starts=padded(link_starts, np.int32),
            linked=padded(linked, np.int32),
            stale=np.zeros(self.most_parts + 1, np.int32),  # `find_stale_parts` needs a spare slot.
            is_stale=np.zeros(self.most_parts, np.bool_),
            marks=np.zeros(self.most_genes, np.int64),
            changes=np.zeros(self.most_parts, np.int64),
        )

    def costs(self, task: int, genes: Ints) -> tuple[Floats, Floats]:
        """Return one cost, and one row of its parts, for each row of unified genes."""
        costs = np.zeros(len(genes))
        parts = np.zeros((len(genes), self.most_parts))
        decoded = np.empty(self.most_genes, GENE)
        if not _evaluate_rows(self.tables, task, np.array(genes, GENE), decoded, costs, parts):
            raise self.failure(task)
        return costs, parts

    def failure(self, task: int) -> BaseException:
        """Return the exception to raise after a cost of NaN. A kernel has no other way to fail."""
        cause = self._bindings[task].failure()
        if isinstance(cause, KeyboardInterrupt | OutOfTimeError):
            return cause
        subject = f"The task {self.tasks[task].name!r} stopped the run: its fitness"
        if isinstance(cause, FitnessError):
            return FitnessError(f"{subject} {cause}.")
        message = f"{subject} raised {type(cause).__name__}: {cause!s:.300}"
        error = FitnessError(message.rstrip(": .") + ".")
        # The first frame is our own call of the function.
        users_frames = cause.__traceback__ and cause.__traceback__.tb_next
        error.__cause__ = cause.with_traceback(users_frames)
        return error

    @property
    def can_halt(self) -> bool:
        """Whether `set_overdue` can stop a step half way, as it can with a user's function."""
        return any(binding.can_halt for binding in self._bindings)

    def begin(self, generation: int) -> None:
        """Tell the kernels that the search stands at the checkpoint of this generation.

        If it stood there before, a kernel can repeat its recorded costs (`native/journal.py`).
        """
        for binding in self._bindings:
            binding.begin(generation)

    def journals(self) -> Journals:
        """Return the costs that have been recorded since `begin`."""
        recorded = enumerate(binding.journal_entries() for binding in self._bindings)
        return {task: entries for task, entries in recorded if entries is not None}

    def load_journals(self, journals: Journals) -> None:
        """Take costs that were recorded in the generation that has just begun, to repeat them."""
        for task, binding in enumerate(self._bindings):
            if task in journals:
                binding.load_journal(journals[task])

    def set_overdue(self, overdue: bool) -> None:
        """Tell the kernels whether a time limit has passed. Any thread may call this."""
        for binding in self._bindings:
            binding.set_overdue(overdue)

    @property
    def _bindings(self) -> Sequence[Binding]:
        """For each task, the Python object behind its row of `TaskTables.kernels`."""
        return self.tables.kernels.targets


def beats(cost: float, other: float, share: float = ROUNDING) -> bool:
    """Say whether `cost` is lower than `other` by more than this share of it."""
    if other < PENALTY:
        return bool(cost < other - share * abs(other))
    return bool(cost < other)  # A penalty may be infinite, and then has no share.


def padded(rows: Sequence[Array], dtype: type) -> Array:
    """Stack rows of different lengths into one table, filling the short ones up with zeros."""
    table: Array = np.zeros((len(rows), max(map(len, rows))), dtype)
    for index, values in enumerate(rows):
        table[index, : len(values)] = values
    return table


def _links_by_gene(task: Task) -> tuple[Ints, Ints]:
    """Return the task's rows of `TaskTables.link_starts` and `TaskTables.linked`."""
    links = task.kernel.links
    if links is None:  # There is one part, and every gene affects it.
        return np.arange(task.length + 1), np.zeros(task.length, np.int32)
    links = links[np.argsort(links[:, 0], kind="stable")]
    genes, parts = links.T
    return np.searchsorted(genes, np.arange(task.length + 1)), parts


@inlined
def decode(tables: TaskTables, task: int, unified: Pointer, genes: Pointer) -> None:
    """Read the task's own genes out of a unified genome, and write them to `genes`."""
    positions = row(tables.positions, task)
    cardinalities = row(tables.cardinalities, task)
    for gene in range(tables.lengths[task]):
        value = unified[positions[gene]]
        genes[gene] = value if value < cardinalities[gene] else value % cardinalities[gene]


@inlined
def evaluate(tables: TaskTables, task: int, genes: Pointer, parts: Pointer) -> float:
    """Return the full cost of the task's own genes, and write each of its parts to `parts`."""
    kernel = row(tables.kernels, task)
    cost = 0.0
    for part in range(tables.part_counts[task]):
        parts[part] = part_cost(kernel, part, genes)
        cost += parts[part]
    return cost


@inlined
def find_stale_parts(tables: TaskTables, task: int, changed: Pointer, count: int) -> int:
    """List in `tables.stale` the parts that some genes affect, and return how many there are.

    `changed` holds the indices of `count` genes.
    """
    starts = row(tables.link_starts, task)
    linked = row(tables.linked, task)
    stale = at(tables.stale, 0)
    is_stale = at(tables.is_stale, 0)
    marks = at(tables.marks, 0)
    changes = at(tables.changes, 0)
    found = 0
    for i in range(count):
        for link in range(starts[changed[i]], starts[changed[i] + 1]):
            part = linked[link]
            # To avoid a branch, the part is always written, but is counted only if it is new.
            stale[found] = part
            found += not is_stale[part]
            # For a new part, the product clears what an earlier call left in `changes`.
            changes[part] = (changes[part] * is_stale[part]) ^ marks[changed[i]]
            is_stale[part] = True
    for i in range(found):
        is_stale[stale[i]] = False
    return found


@inlined
def reevaluate(
    tables: TaskTables,
    task: int,
    genes: Pointer,
    cost: float,
    parts: Pointer,
    stale_count: int,
    fresh: Pointer,
) -> float:
    """Return the cost of changed genes, given the `cost` and `parts` from before the change.

    The stale parts' new costs are written to `fresh`. `parts` is untouched, so that the change can
    still be dropped.
    """
    kernel = row(tables.kernels, task)
    stale = at(tables.stale, 0)
    old_sum = 0.0
    new_sum = 0.0
    for i in range(stale_count):
        fresh[i] = part_cost(kernel, stale[i], genes)
        old_sum += parts[stale[i]]
        new_sum += fresh[i]
    return changed_cost(cost, old_sum, new_sum)


@inlined
def changed_cost(cost: float, old: float, new: float) -> float:
    """Return a cost in which parts that summed to `old` sum to `new` instead."""
    # The first case keeps an infinite cost from becoming infinity less infinity, which is NaN.
    return new if cost == old else cost - old + new


@inlined
def gain_over(earlier: float, cost: float) -> float:
    """Return by how much a cost is below an earlier one, or 0 if either is infeasible."""
    return earlier - cost if max(earlier, cost) < PENALTY else 0.0


@inlined
def keep_change(
    tables: TaskTables, task: int, parts: Pointer, stale_count: int, fresh: Pointer
) -> float:
    """Copy what `reevaluate` wrote to `fresh` into `parts`, and return the new cost."""
    for i in range(stale_count):
        parts[tables.stale[i]] = fresh[i]
    # Summing all the parts anew keeps rounding errors from piling up.
    cost = 0.0
    for part in range(tables.part_counts[task]):
        cost += parts[part]
    return cost


@inlined
def tie_margin(tables: TaskTables, task: int, first: float, second: float) -> float:
    """Return the greatest difference between two costs that is a tie. With one part, it is 0."""
    return ROUNDING * max(abs(first), abs(second)) if tables.part_counts[task] > 1 else 0.0


@hot
def _evaluate_rows(
    tables: TaskTables, task: int, genes: Ints, decoded: Ints, costs: Floats, parts: Floats
) -> bool:
    """Fill in `costs` and `parts` for each row of genes. Return False as soon as a cost fails."""
    for index in range(len(genes)):
        decode(tables, task, row(genes, index), at(decoded, 0))
        costs[index] = evaluate(tables, task, at(decoded, 0), row(parts, index))
        if np.isnan(costs[index]):
            return False
    return True
