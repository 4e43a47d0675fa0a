"""`FunctionTask`, which turns a user's own fitness function into a task, and its checks of input.

A task is a problem in the form that a search works on. `mfltga_core.problems.task` explains the
properties and methods that are overridden here.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from numbers import Integral
from typing import Any, Self

import cloudpickle
import numpy as np

from mfltga_core.base.arrays import GENE, Array, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENE_VALUES, MAX_GENES
from mfltga_core.native.callback import FunctionKernel
from mfltga_core.native.kernel import Kernel
from mfltga_core.problems.function.captured import FunctionDigests
from mfltga_core.problems.function.fitness import (
    Fitness,
    as_single_number,
    checked_value,
    with_memory,
)
from mfltga_core.problems.function.pickling import pickle_function
from mfltga_core.problems.function.shipping import pickle_with_user_modules
from mfltga_core.problems.task import Task, digest_of

_MAX_LABEL_LENGTH = 12


class FunctionTask(Task):
    """Your own problem, given as a function that scores a genome of whole numbers.

    Pass it to `start` or `experiment`, alone or with other tasks.

    Args:
        function: Takes a NumPy array of `length` integers and returns one number, always the same
            for the same genes. It may be compiled with `numba.njit`. To mark a solution as
            infeasible, return infinity, or minus infinity if you maximise. An exception or a NaN
            stops the run with an `InputError`.
        length: The number of genes, from 1 to 5,000.
        values: How many values a gene takes, counting from 0. Give one number for all the genes,
            or one for each. The default makes every gene a bit.
        maximise: Whether a higher value is better. By default the function is minimised.
        optimum: The best possible value, if you know it. Reaching it can end a run early, but it
            never steers the search.
        name: What results and figures call the task. The default is the function's name.
        tolerance: How near to `optimum` a value counts as solved. The default allows for rounding
            errors only.
        initial: Known solutions, each a list of genes, which join the first population.
        remember: Whether a run keeps the values of its latest 400,000 genomes, so as not to call
            a slow function twice for one. The results and counters stay the same.
        groups: Lists of the genes, counting from 0, that you know to belong together. They colour
            the figures and are used to score the groups that the search learns. The search itself
            uses them only with `linkage="true"`.
        gene_names: A different name for each gene, for the figures. The default is their numbers.
        description: One sentence that says what the problem is, which the app shows as plain
            text. The default gives the name, the number of genes and which way is better.

    Raises:
        InputError: If an argument cannot be used.

    Examples:
        Give three colours to five points on a ring, so that no two neighbours have the same:

        >>> from mfltga_core import FunctionTask, start
        >>> def clashes(colours):
        ...     return sum(colours[i] == colours[i - 1] for i in range(len(colours)))
        >>> task = FunctionTask(clashes, length=5, values=3, optimum=0)
        >>> found = start(task, population=20, budget=1000).finish().tasks[0]
        >>> found.name, found.best
        ('clashes', 0.0)
    """

    is_code = True
    _description = ""
    _ships_user_modules = False  # Whether a pickle includes what it needs of the user's modules.

    def __init__(
        self,
        function: Fitness,
        length: int,
        values: int | Sequence[int] = 2,
        *,
        maximise: bool = False,
        optimum: float | None = None,
        name: str | None = None,
        tolerance: float | None = None,
        initial: Sequence[Sequence[int]] | Ints = (),
        remember: bool = False,
        groups: Sequence[Sequence[int]] = (),
        gene_names: Sequence[str] | None = None,
        description: str | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"The fitness must be a function, not a {type(function).__name__}.")
        self.function = function
        self.maximise = bool(maximise)
        self.name = str(name or getattr(function, "__name__", "fitness"))
        self.cardinalities = _checked_cardinalities(length, values)
        self._optimum = _finite_or_none("optimum", optimum)
        self.tolerance = _finite_or_none("tolerance", tolerance)
        if self.tolerance is not None and (self.tolerance < 0 or optimum is None):
            raise InputError("A tolerance is a number from 0, and needs an optimum.")
        self.initial = _checked_solutions(initial, self.cardinalities)
        self.remember = bool(remember)
        self._groups = _checked_groups(groups, length)
        self._gene_names = _checked_gene_names(gene_names, length)
        if not isinstance(description, str | None):
            raise InputError(f"A description must be text, not a {type(description).__name__}.")
        self._description = " ".join((description or "").split())

    @property
    def optimum(self) -> float | None:
        return self._optimum

    @property
    def groups(self) -> Sequence[Ints]:
        return self._groups

    @property
    def description(self) -> str:
        return self._description or super().description

    def gene_name(self, gene: int) -> str:
        return self._gene_names[gene] if self._gene_names else super().gene_name(gene)

    def gene_label(self, gene: int) -> str:
        name = self._gene_names[gene] if self._gene_names else str(gene)
        return name if len(name) <= _MAX_LABEL_LENGTH else f"{name[: _MAX_LABEL_LENGTH - 1]}…"

    @property
    def content(self) -> dict[str, str]:
        """Hashes of the function's code and data, the known solutions and the groups."""
        # A -1 ends each group, so that the hash depends on where one stops and the next begins.
        groups = [np.append(group, -1) for group in self.groups]
        settings = {"initial": digest_of(*self.initial), "groups": digest_of(*groups)}
        return FunctionDigests(self.function).by_name | settings

    @cached_property
    def kernel(self) -> Kernel:
        # The kernel is cached on this task, and should not refer back to it.
        function = self.function
        remember = self.remember
        check_value = partial(checked_value, self.maximise)

        def make_fitness() -> Fitness:
            return with_memory(function, check_value) if remember else function

        sign = -1.0 if self.maximise else 1.0
        return FunctionKernel.of(make_fitness, check_value, self.length, sign)

    def __copy__(self, _memo: object = None) -> Self:
        """Return a copy that shares the function, which may hold things that cannot be copied."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy

    __deepcopy__ = __copy__

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the function with cloudpickle, which also handles lambdas and closures."""
        if self._ships_user_modules:
            # If this fails, the other machine will have to import the user's modules itself.
            with suppress(Exception):
                pickled = pickle_with_user_modules(self.function)
                return super().__getstate__() | {"function": pickled}
        try:
            return super().__getstate__() | {"function": pickle_function(self.function)}
        except Exception as error:
            raise InputError(
                f"The fitness of {self.name!r} cannot be pickled, so it cannot leave this "
                f"process: {error}. Let the function itself open any file, lock or connection."
            ) from error

    def for_another_machine(self) -> Self:
        task = self.__copy__()
        task._ships_user_modules = True
        return task

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state | {"function": cloudpickle.loads(state["function"])})


def _checked_cardinalities(length: int, values: int | Sequence[int]) -> Ints:
    """Return the number of values of each gene."""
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


def _finite_or_none(name: str, given: object) -> float | None:
    if given is None:
        return None
    number = as_single_number(given)
    if not math.isfinite(number):
        raise InputError(f"The {name} must be a finite number or None, not {given!r:.40}.")
    return number


def _integer_rows(name: str, given: Any, example: str) -> list[Ints]:
    """Return a list of lists as arrays of integers. `name` and `example` go in the error."""
    if given is None:
        return []
    with suppress(TypeError, ValueError, OverflowError):
        rows = [np.array(list(row)) for row in given]
        if all(_is_row_of_whole_numbers(row) for row in rows):
            return [row.astype(np.int64) for row in rows]
    raise InputError(f"{name} must be a list of lists of whole numbers, such as {example}.")


def _is_row_of_whole_numbers(row: Array) -> bool:
    is_numeric = row.dtype.kind in "biuf"  # Booleans, signed or unsigned integers, or floats.
    return bool(row.ndim == 1 and is_numeric and (row % 1 == 0).all())


def _checked_solutions(given: object, cardinalities: Ints) -> list[Ints]:
    rows = _integer_rows("initial", given, "[genes]")
    for index, genes in enumerate(rows):
        if len(genes) != len(cardinalities):
            raise InputError(f"initial[{index}] has {len(genes)} genes, not {len(cardinalities)}.")
        is_out_of_range = (genes < 0) | (genes >= cardinalities)
        if is_out_of_range.any():
            gene = is_out_of_range.argmax()
            raise InputError(
                f"initial[{index}] gives gene {gene} the value {genes[gene]}, but it takes 0 to "
                f"{cardinalities[gene] - 1}."
            )
    return [read_only(genes.astype(GENE)) for genes in rows]


def _checked_groups(given: object, length: int) -> list[Ints]:
    rows = _integer_rows("groups", given, "[[0, 1, 2], [3, 4]]")
    for index, genes in enumerate(rows):
        if not len(genes) or genes.min() < 0 or genes.max() >= length:
            raise InputError(f"groups[{index}] must hold genes from 0 to {length - 1}.")
    return [read_only(np.unique(genes)) for genes in rows]


def _checked_gene_names(given: object, length: int) -> tuple[str, ...]:
    if given is None:
        return ()
    names: tuple[str, ...] = ()
    if isinstance(given, Iterable) and not isinstance(given, str):
        names = tuple(map(str, given))
    if not len(names) == len(set(names)) == length:
        raise InputError(f"gene_names must be a list of {length} different names.")
    return names
