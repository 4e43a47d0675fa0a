"""A task is one problem in the form that a search works on: some genes, and a cost to minimise.

A *genome* is a fixed number of genes, each a small whole number. Two words describe its quality.
Its *value* is in the problem's own terms, and is what users see. Its *cost* is what the search
minimises: the value itself, or the negated value if the problem is maximised. A task's kernel
gives costs, whereas its `optimum` and `bound` are values.

To add a problem, subclass `Task`. `mfltga_core.problems` lists the other steps.
"""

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

# These cached properties are left out of a pickle, and computed again when they are needed.
_NOT_PICKLED = ("kernel", "structure")


class FileData(NamedTuple):
    """What was read from the file of a problem on bits. A saved run stores this, not the file."""

    family: str  # The name of the family whose loader makes the task.
    name: str
    size: int  # The number of bits.
    arrays: Mapping[str, Array]  # The loader knows their names, and must check their contents.
    optimum: float | None = None  # The best possible value, if the user stated it.
    notices: tuple[str, ...] = ()  # What the file's reader had to assume.

    def task(self) -> Task:
        """Make the task that this data describes."""
        # The register imports the families' modules, which may import this one.
        from mfltga_core.problems.register import FAMILIES

        loaders = {family.name: family.loader for family in FAMILIES if family.loader}
        if self.family not in loaders:
            raise InputError(f"Its kind of task, {self.family[:40]!r}, needs a newer version.")
        if not 1 <= self.size <= MAX_GENES:
            raise InputError(f"A task has 1 to {MAX_GENES:,} bits, but this one has {self.size:,}.")
        task: Task = resolve_name(loaders[self.family])(self)
        task.data = self
        task.notices = self.notices
        return task


class Task(ABC, KeepsReadOnly):
    """One problem to solve. It does not change once it is made, and it can be pickled.

    A subclass must provide `name`, `cardinalities` and `kernel`. If higher values are better, it
    must also set `maximise`, and its kernel must return the negated value.

    Everything else is optional. The most useful are these:

    - `description` and `gene_role` tell a newcomer what the problem is.
    - `optimum` lets a run stop once it is solved, and lets experiments count successes.
    - `groups` lets the app judge whether the search has learnt which genes belong together.
    - `content` guards stored results, and should be given if the task is drawn at random.
    - `picture`, `gene_name` and `solution` show a solution in the problem's own terms.

    Attributes:
        name: What users call it. A generated task must be named by its spec, such as
            `trap:k=5,m=30`, from which a saved run makes it again: see `family.spec_name`.
        cardinalities: How many values each gene has. Gene i runs from 0 to `cardinalities[i] - 1`.
        maximise: Whether a higher value is better.
        encoding: The name of the way in which genes stand for a solution, where there is a
            choice. It decides which tasks line up their `segments`.
        group_noun: What the app calls one of the `groups`, such as "block" or "clause".
        gene_role: What any one gene decides, in a few words that can follow "Each leaf is a gene:".
        notices: What the reader of its file had to assume, for the user to see.
        is_code: Whether it is a user's code, which a saved run or a link cannot hold.
        graph: The clustered graph on which it is posed, if there is one.
        data: What was read from its file, if it is a problem on bits that came from one.
        prufer_sizes: The size of each cluster, if the genes are laid out as in
            `mfltga_core.problems.cluspt.cayley`. Algorithms that work on trees need this.
        initial: Known genomes, which join the first population.
        tolerance: How near to the optimum a value counts as solved. None allows for rounding only.
    """

    name: str
    cardinalities: Ints
    maximise: bool = False
    encoding: str = ""
    group_noun: str = "group"
    gene_role: str = "one of the values that make up a solution"
    notices: tuple[str, ...] = ()
    is_code: bool = False
    graph: ClusteredGraph | None = None
    data: FileData | None = None
    prufer_sizes: Sequence[int] = ()
    initial: Sequence[Ints] = ()
    tolerance: float | None = None

    # The genes and their cost.

    @property
    @abstractmethod
    def kernel(self) -> Kernel:
        """The cost function: see `mfltga_core.native.kernel`. Make it a `cached_property`."""

    @property
    def length(self) -> int:
        """The number of genes."""
        return len(self.cardinalities)

    @property
    def segments(self) -> dict[str, int]:
        """The names and lengths of the genome's consecutive stretches.

        Tasks that are solved together read one shared genome. Among tasks of the same `encoding`,
        segments of the same name start at the same place in it: see `mfltga_core.engine.space`.
        """
        return {"genes": self.length}

    def value(self, cost: Any) -> Any:
        """Turn a cost, or an array of costs, into a value. It also turns a value into a cost."""
        return 0.0 - cost if self.maximise else cost  # `-cost` would show a zero as -0.0.

    # What is known about the best solution. None of this ever steers a search.

    @property
    def optimum(self) -> float | None:
        """The best possible value, or None if it is unknown. Reaching it solves the task."""
        return self.data.optimum if self.data else None

    @property
    def bound(self) -> float | None:
        """A value that cannot be beaten, for a task whose optimum is unknown.

        It may be out of reach, like satisfying every clause. Reaching it solves the task.
        """
        return None

    @property
    def goal(self) -> float | None:
        """The value at which the task is solved: the optimum if it is known, or else the bound."""
        return self.bound if self.optimum is None else self.optimum

    @property
    def lower_bound(self) -> float | None:
        """A cost that cannot be beaten. Unlike `bound`, it is only shown and never ends a run."""
        return None

    @property
    def optimal_genes(self) -> Ints | None:
        """A genome that reaches the optimum, if one is known. It is only ever shown."""
        return None

    @property
    def solved_costs(self) -> tuple[float, float]:
        """The least and the greatest cost at which the task counts as solved."""
        return solved_costs(self.goal, self.maximise, self.tolerance)

    def is_optimal(self, value: float) -> bool:
        least, greatest = self.solved_costs
        cost = self.value(value)
        return bool(least <= cost <= greatest)

    def beats_optimum(self, value: float) -> bool:
        """Return whether the value is better than the optimum, which must then be wrong."""
        least, _ = self.solved_costs
        cost = self.value(value)
        return bool(cost < least)

    # Which genes belong together.

    @property
    def groups(self) -> Sequence[Ints]:
        """The sets of genes that truly interact, if they are known. They may overlap.

        A search is not told them, unless a user asks for `linkage="true"`.
        """
        return ()

    @cached_property
    def structure(self) -> Structure | None:
        """The groups in the form with which a learnt tree of genes is scored, if there are any."""
        groups = self.groups
        return Structure(groups, self.length) if len(groups) else None

    @cached_property
    def group_of(self) -> Ints:
        """The number that picks each gene's colour: the first group that holds it, or else -1."""
        group_of = np.full(self.length, -1)
        for group, genes in reversed(list(enumerate(self.groups))):
            group_of[genes] = group
        return group_of

    # How it is shown.

    @property
    def description(self) -> str:
        """One plain sentence that says what is to be chosen, and what makes a solution better."""
        aim = "highest score" if self.maximise else "lowest cost"
        genes = "1 gene" if self.length == 1 else f"{self.length:,} genes"
        return f"Choose the values of {genes} so that “{self.name}” gives the {aim}."

    @property
    def picture(self) -> Picture | None:
        """How to draw a solution: see `mfltga_core.problems.pictures`. None draws plain tiles."""
        return None

    def gene_name(self, gene: int) -> str:
        """Return what to call a gene in a sentence or a tooltip."""
        return f"gene {gene}"

    def gene_label(self, gene: int) -> str:
        """Return a name for a gene that is short enough to stand under a leaf of a drawn tree."""
        return str(gene)

    def solution(self, genes: Ints) -> list[Any]:
        """Return a genome in the problem's own terms, as a list that can be written as JSON."""
        return [int(value) for value in genes]

    # How it is recognised. Users' files store `digest` and `content`, so neither may change.

    @property
    def digest(self) -> str:
        """A short summary that, together with the name, tells this task from another."""
        summary = f"{self.length} genes, {self.cardinalities.sum()} values"
        if self.data:
            summary += f", {digest_of(*self.data.arrays.values())}"
        return summary

    @property
    def content(self) -> dict[str, str]:
        """Hashes of whatever the name leaves open, such as random draws or a user's code.

        They reveal that a stored result belongs to a task that has since changed. Each key names
        its piece in the error message, as in `{"random draws": digest_of(self.weights)}`.
        """
        return {}

    @property
    def identity(self) -> object:
        """An object that is equal for tasks that a user could not tell apart."""
        return (self.digest, self.optimum) if self.data else self

    # How it reaches another process.

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _NOT_PICKLED}

    def for_another_machine(self) -> Self:
        """Return this task in a form that can be unpickled without any of the user's files."""
        return self


def solved_costs(
    optimum: float | None, maximise: bool, tolerance: float | None
) -> tuple[float, float]:
    """Return the least and the greatest cost at which a task counts as solved.

    Without an optimum, both are minus infinity, which no cost reaches.
    """
    if optimum is None:
        return -np.inf, -np.inf
    if tolerance is None:
        tolerance = _default_tolerance(abs(optimum))
    cost = -optimum if maximise else optimum
    return cost - tolerance, cost + tolerance


def _default_tolerance(magnitude: float) -> float:
    """Return the rounding error to allow around an optimum of this absolute size."""
    billionth = 1e-9 * magnitude
    # That is too generous for a large optimum. The cap grows only where floats become too coarse.
    cap = max(1e-3, 1e-13 * magnitude)
    tolerance = min(billionth, cap)
    if tolerance == 0:
        tolerance = 1e-12
    is_exact_integer = magnitude < 2**53 and magnitude == round(magnitude)
    if is_exact_integer:
        return min(tolerance, 0.25)  # The next whole number must not count as solved.
    return tolerance


def beaten_optimum_warning(name: str, optimum: float | None, best: float) -> str:
    """Return the warning that a run has found a value better than a task's stated optimum."""
    return (
        f"The stated optimum of {name!r}, {optimum:.12g}, was beaten by {best:.12g}, so it is not "
        "the optimum."
    )


def digest_of(*arrays: Array) -> str:
    """Return a short hash of the numbers in the arrays, whatever their type or byte order."""
    content = b"".join(np.asarray(array, "<f8").tobytes() for array in arrays)
    return hashlib.sha256(content).hexdigest()[:12]
