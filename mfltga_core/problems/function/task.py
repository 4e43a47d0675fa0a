"""A user's own fitness function as a task."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from numbers import Integral
from typing import Any, Self

import cloudpickle
import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENE_VALUES, MAX_GENES
from mfltga_core.native.callback import FunctionKernel
from mfltga_core.native.kernel import Kernel
from mfltga_core.problems.function.captured import Captured, travelling
from mfltga_core.problems.function.fitness import Fitness, checked_value, one_number, remembering
from mfltga_core.problems.task import Task, digest_of

_LABEL_LETTERS = 12


class FunctionTask(Task):
    """Minimise, or maximise, a function of `length` integer genes.

    The function gets a NumPy array in which gene i lies in range(values), or in range(values[i]).
    It must give the same number for the same genes, and may be compiled with `numba.njit`.
    """

    is_code = True
    _travels = False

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
    ) -> None:
        if not callable(function):
            raise InputError(f"The fitness must be a function, not a {type(function).__name__}.")
        self.function, self.maximise = function, bool(maximise)
        self.name = str(name or getattr(function, "__name__", "fitness"))
        self.cardinalities = _cardinalities(length, values)
        self._optimum = _finite("optimum", optimum)
        self.tolerance = _finite("tolerance", tolerance)
        if self.tolerance is not None and (self.tolerance < 0 or optimum is None):
            raise InputError("A tolerance is a number from 0, and needs an optimum.")
        self.initial = _solutions(initial, self.cardinalities)
        self.remember = bool(remember)
        self._groups = _groups(groups, length)
        self._gene_names = _gene_names(gene_names, length)

    @property
    def optimum(self) -> float | None:
        return self._optimum

    @property
    def groups(self) -> Sequence[Ints]:
        return self._groups

    def gene_name(self, gene: int) -> str:
        return self._gene_names[gene] if self._gene_names else super().gene_name(gene)

    def gene_label(self, gene: int) -> str:
        name = self._gene_names[gene] if self._gene_names else str(gene)
        return name if len(name) <= _LABEL_LETTERS else f"{name[: _LABEL_LETTERS - 1]}…"

    @property
    def content(self) -> dict[str, str]:
        groups = [np.append(group, -1) for group in self.groups]
        settings = {"initial": digest_of(*self.initial), "groups": digest_of(*groups)}
        return Captured(self.function).parts | settings

    @cached_property
    def kernel(self) -> Kernel:
        function, checked = self.function, partial(checked_value, self.maximise)
        fitness = partial(remembering, function, checked) if self.remember else lambda: function
        return FunctionKernel.of(fitness, checked, self.length, -1.0 if self.maximise else 1.0)

    def __copy__(self, _memo: object = None) -> Self:
        """Nothing in a task changes, so a copy shares the function, whatever that holds."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy

    __deepcopy__ = __copy__

    def __getstate__(self) -> dict[str, Any]:
        """cloudpickle carries what pickle cannot: lambdas, closures and a script's functions."""
        if self._travels:
            with suppress(Exception):  # then the other machine must have the module
                return super().__getstate__() | {"function": travelling(self.function)}
        try:
            return super().__getstate__() | {"function": cloudpickle.dumps(self.function)}
        except Exception as error:
            raise InputError(
                f"The fitness of {self.name!r} cannot be pickled, so it cannot leave this "
                f"process: {error}. Let the function itself open any file, lock or connection."
            ) from error

    def for_another_machine(self) -> Self:
        task = self.__copy__()
        task._travels = True
        return task

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state | {"function": cloudpickle.loads(state["function"])})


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


def _finite(name: str, given: object) -> float | None:
    if given is not None and not math.isfinite(one_number(given)):
        raise InputError(f"The {name} must be a finite number or None, not {given!r:.40}.")
    return None if given is None else one_number(given)


def _rows(name: str, given: Any, example: str) -> list[Ints]:
    with suppress(TypeError, ValueError, OverflowError):
        rows = [np.array(list(row)) for row in (() if given is None else given)]
        whole = (
            row.ndim == 1 and row.dtype.kind in "biuf" and (row % 1 == 0).all() for row in rows
        )
        if all(whole):
            return [row.astype(np.int64) for row in rows]
    raise InputError(f"{name} must be a list of lists of whole numbers, such as {example}.")


def _solutions(given: object, cardinalities: Ints) -> list[Ints]:
    rows = _rows("initial", given, "[genes]")
    for place, genes in enumerate(rows):
        if len(genes) != len(cardinalities):
            raise InputError(f"initial[{place}] has {len(genes)} genes, not {len(cardinalities)}.")
        for gene in np.flatnonzero((genes < 0) | (genes >= cardinalities)):
            raise InputError(
                f"initial[{place}] gives gene {gene} the value {genes[gene]}, but it takes 0 to "
                f"{cardinalities[gene] - 1}."
            )
    return [read_only(genes.astype(GENE)) for genes in rows]


def _groups(given: object, length: int) -> list[Ints]:
    rows = _rows("groups", given, "[[0, 1, 2], [3, 4]]")
    for place, genes in enumerate(rows):
        if not len(genes) or genes.min() < 0 or genes.max() >= length:
            raise InputError(f"groups[{place}] must hold genes from 0 to {length - 1}.")
    return [read_only(np.unique(genes)) for genes in rows]


def _gene_names(given: object, length: int) -> tuple[str, ...]:
    if given is None:
        return ()
    listed = isinstance(given, Iterable) and not isinstance(given, str)
    names = tuple(map(str, given)) if listed else ()  # type: ignore[call-overload]
    if not len(names) == len(set(names)) == length:
        raise InputError(f"gene_names must be a list of {length} different names.")
    return names
