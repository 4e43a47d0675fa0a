"""What the engine knows about a problem."""

from __future__ import annotations

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from pkgutil import resolve_name
from typing import Any, NamedTuple, Self

import numpy as np

from mfltga_core.base.arrays import Array, Ints, KeepsReadOnly
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.linkage.structure import Structure
from mfltga_core.native.kernel import Kernel
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.pictures import Picture

_REMADE = ("kernel", "structure")  # rather than pickled


class Data(NamedTuple):
    """What a file gave, from which a family's loader makes the task again."""

    family: str
    name: str
    size: int  # in bits
    arrays: Mapping[str, Array]
    optimum: float | None = None  # as the user stated it
    notices: tuple[str, ...] = ()

    def task(self) -> Task:
        from mfltga_core.problems.register import FAMILIES  # whose modules may import this one

        loader = next((f.loader for f in FAMILIES if f.loader and f.name == self.family), None)
        if loader is None:
            raise InputError(f"Its kind of task, {self.family[:40]!r}, needs a newer version.")
        if not 1 <= self.size <= MAX_GENES:
            raise InputError(f"A task has 1 to {MAX_GENES:,} bits, but this one has {self.size:,}.")
        made: Task = resolve_name(loader)(self)
        made.data, made.notices = self, self.notices
        return made


class Task(ABC, KeepsReadOnly):
    """One problem over small integer genes. The engine always minimises a cost."""

    name: str
    cardinalities: Ints  # gene i takes the values 0 .. cardinalities[i] - 1
    maximise: bool = False  # then the cost is the negated value
    # Tasks of one encoding line up segment by segment in the unified space; others by position.
    encoding: str = ""
    group_noun: str = "group"
    notices: tuple[str, ...] = ()  # what a reader assumed, for the user to see
    is_code: bool = False  # then no file can hold it
    graph: ClusteredGraph | None = None  # where it is posed on one
    data: Data | None = None  # where a file gave it
    # Where the genes are Prüfer strings and then connectors: the size of each string's cluster.
    prufer_sizes: Sequence[int] = ()
    initial: Sequence[Ints] = ()  # known solutions, for the first population
    tolerance: float | None = None  # around the optimum; None for the usual

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _REMADE}

    def for_another_machine(self) -> Self:
        """One whose pickle needs none of the user's files."""
        return self

    @property
    def length(self) -> int:
        return len(self.cardinalities)

    @property
    def segments(self) -> dict[str, int]:
        """The genome's consecutive stretches, by name, with their lengths."""
        return {"genes": self.length}

    @property
    @abstractmethod
    def kernel(self) -> Kernel: ...

    @property
    def optimum(self) -> float | None:
        """The best possible value, where it is known. It stops a run but never steers one."""
        return self.data.optimum if self.data else None

    @property
    def bound(self) -> float | None:
        """A value that none can beat and perhaps none attains. Attained, it is the optimum."""
        return None

    @property
    def goal(self) -> float | None:
        return self.bound if self.optimum is None else self.optimum

    @property
    def optimal_genes(self) -> Ints | None:
        """Genes that attain the optimum, where they are known. Only pictures look at them."""
        return None

    @property
    def lower_bound(self) -> float | None:
        """A cost that no solution can beat."""
        return None

    @property
    def picture(self) -> Picture | None:
        return None

    @property
    def digest(self) -> str:
        """With the name, it tells this task from another."""
        own = f", {digest_of(*self.data.arrays.values())}" if self.data else ""
        return f"{self.length} genes, {self.cardinalities.sum()} values{own}"

    @property
    def identity(self) -> object:
        """Equal for tasks that a user could not tell apart."""
        return (self.digest, self.optimum) if self.data else self

    @property
    def content(self) -> dict[str, str]:
        """Digests, by name, of whatever its name leaves open: random draws, code and data."""
        return {}

    def is_optimal(self, value: float) -> bool:
        floor, target = self.solved_costs
        return bool(floor <= self.value(value) <= target)

    def beats_optimum(self, value: float) -> bool:
        """Then the optimum was stated wrongly."""
        return bool(self.value(value) < self.solved_costs[0])

    @property
    def solved_costs(self) -> tuple[float, float]:
        return solved_costs(self.goal, self.maximise, self.tolerance)

    @property
    def groups(self) -> Sequence[Ints]:
        """The sets of genes that truly belong together, where that is known. They may overlap."""
        return ()

    @cached_property
    def structure(self) -> Structure | None:
        return Structure(groups, self.length) if len(groups := self.groups) else None

    @cached_property
    def group_of(self) -> Ints:
        """What colours each gene: the first group that holds it, or -1."""
        owners = np.full(self.length, -1)
        for group, genes in reversed(list(enumerate(self.groups))):
            owners[genes] = group
        return owners

    def gene_name(self, gene: int) -> str:
        return f"gene {gene}"

    def gene_label(self, gene: int) -> str:
        """Short enough to stand under a leaf."""
        return str(gene)

    def solution(self, genes: Ints) -> list[Any]:
        """The genes in the problem's own terms."""
        return [int(value) for value in genes]

    def value(self, cost: Any) -> Any:
        """A cost, or an array of them, in the problem's own terms. It is its own inverse."""
        return 0.0 - cost if self.maximise else cost


def solved_costs(
    optimum: float | None, maximise: bool, tolerance: float | None
) -> tuple[float, float]:
    """The least and the greatest cost at which a task counts as solved."""
    if optimum is None:
        return -np.inf, -np.inf
    if tolerance is None:
        size = abs(optimum)
        tolerance = min(1e-9 * size, max(1e-3, 1e-13 * size)) or 1e-12
        if size < 2**53 and size == round(size):
            tolerance = min(tolerance, 0.25)  # the next whole number is another value
    cost = -optimum if maximise else optimum
    return cost - tolerance, cost + tolerance


def beaten(name: str, optimum: float | None, best: float) -> str:
    return (
        f"The stated optimum of {name!r}, {optimum:.12g}, was beaten by {best:.12g}, so it is not "
        "the optimum."
    )


def digest_of(*arrays: Array) -> str:
    content = b"".join(np.asarray(array, "<f8").tobytes() for array in arrays)
    return hashlib.sha256(content).hexdigest()[:12]
