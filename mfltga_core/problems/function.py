"""A user's own fitness function as a task."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from numbers import Integral, Real
from typing import Any, Self

import cloudpickle
import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENE_VALUES, MAX_GENES
from mfltga_core.native.callback import FunctionKernel
from mfltga_core.native.kernel import Kernel
from mfltga_core.problems.task import Task


class FunctionTask(Task):
    """Minimise, or maximise, a function of `length` integer genes.

    The function gets a NumPy array in which gene i lies in range(values), or in range(values[i]).
    It must give the same number for the same genes, and may be compiled with `numba.njit`.
    """

    is_code = True

    def __init__(
        self,
        function: Callable[[Ints], float],
        length: int,
        values: int | Sequence[int] = 2,
        *,
        maximise: bool = False,
        optimum: float | None = None,
        name: str | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"The fitness must be a function, not a {type(function).__name__}.")
        if optimum is not None and not (isinstance(optimum, Real) and math.isfinite(optimum)):
            raise InputError(f"The optimum must be a finite number or None, not {optimum!r:.40}.")
        self.function, self.maximise = function, bool(maximise)
        self.name = str(name or getattr(function, "__name__", "fitness"))
        self.cardinalities = _cardinalities(length, values)
        self._optimum = None if optimum is None else float(optimum)

    @property
    def optimum(self) -> float | None:
        return self._optimum

    @cached_property
    def kernel(self) -> Kernel:
        return FunctionKernel.of(self.function, self.length, -1.0 if self.maximise else 1.0)

    def __copy__(self, _memo: object = None) -> Self:
        """Nothing in a task changes, so a copy shares the function, whatever that holds."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy

    __deepcopy__ = __copy__

    def __getstate__(self) -> dict[str, Any]:
        """cloudpickle carries what pickle cannot: lambdas, closures and a script's functions."""
        try:
            return super().__getstate__() | {"function": cloudpickle.dumps(self.function)}
        except Exception as error:
            raise InputError(
                f"The fitness of {self.name!r} cannot be pickled, so it cannot leave this "
                f"process: {error}. Let the function itself open any file, lock or connection."
            ) from error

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
