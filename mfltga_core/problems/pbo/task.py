"""Turns a problem of `ioh`, the package of the benchmarking library IOHprofiler, into a task.

A user may pass such a problem as an object, which `ioh_task` wraps. Or they may name a function of
its pseudo-Boolean optimisation (PBO) suite, as in `pbo:f=19,n=100`, which `pbo_task` makes. Either
way it is run like a user's own function: see `mfltga_core.problems.function.task`.
"""

from __future__ import annotations

import math
import threading
from typing import Any

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.function.task import FunctionTask
from mfltga_core.problems.task import Task

_SUITES = ("PBO", "GRAPH")  # The suites of `ioh` whose variables are integers.


class _IohFitness:
    """A fitness function that calls a problem of `ioh`.

    It calls the user's own object and not a copy, so that its counter and loggers see every call.
    """

    def __init__(self, problem: Any) -> None:
        self.problem = problem
        # Genes count from 0, whereas the problem's variables start at these values.
        self.lower_bounds = np.array(problem.bounds.lb, np.int64)
        self._lock = threading.Lock()

    def __call__(self, genes: Ints) -> Any:
        with self._lock:
            return self.problem((genes + self.lower_bounds).tolist())

    def __reduce__(self) -> Any:
        """Pickle how to make the problem again, since the objects of `ioh` cannot be pickled."""
        meta = self.problem.meta_data
        arguments = (meta.name, meta.problem_id, meta.instance, meta.n_variables)
        _remake_fitness(*arguments)  # If this cannot be done, fail here and not when unpickling.
        return _remake_fitness, arguments


class IohTask(FunctionTask):
    """A task whose fitness is an integer problem of `ioh`.

    `spec` is the text that names it, such as `pbo:f=19,n=100`, if it was made from one. Without a
    spec it counts as the user's code, which a saved run cannot hold.
    """

    def __init__(self, problem: Any, spec: str | None = None) -> None:
        meta = problem.meta_data
        fitness = _IohFitness(problem)
        value_counts = np.array(problem.bounds.ub, np.int64) - fitness.lower_bounds + 1
        maximise = meta.optimization_type.name == "MAX"
        super().__init__(
            fitness,
            meta.n_variables,
            value_counts.tolist(),
            maximise=maximise,
            optimum=problem.optimum.y if math.isfinite(problem.optimum.y) else None,
            name=spec or f"{meta.name} ({meta.n_variables}, instance {meta.instance})",
            description=(
                f"Choose {meta.n_variables:,} values so that IOHprofiler's benchmark {meta.name} "
                f"gives the {'highest score' if maximise else 'lowest cost'}."
            ),
        )
        self._lower_bounds = fitness.lower_bounds
        self.is_code = spec is None

    @property
    def content(self) -> dict[str, str]:
        """No hashes of code are needed, because the name identifies the problem."""
        return {}

    def solution(self, genes: Ints) -> list[Any]:
        return list((genes + self._lower_bounds).tolist())


def ioh_task(problem: object) -> Task | None:
    """Return the object as a task if it is a problem of `ioh`, and otherwise None."""
    # Classes are recognised by name, since `ioh` may not be installed.
    ioh_classes = {
        base.__name__ for base in type(problem).__mro__ if base.__module__.startswith("ioh.")
    }
    if not ioh_classes:
        return None
    if "IntegerSingleObjective" not in ioh_classes:
        raise InputError("Genes are whole numbers, so only ioh's integer problems can be tasks.")
    return IohTask(problem)


def pbo_task(f: int, n: int, instance: int | None = None) -> Task:
    """Return function number `f` of the PBO suite, on `n` bits.

    Instance 1, the default, is the plain function. In the others, its bits are flipped or shuffled.
    """
    try:
        import ioh
    except ImportError:
        raise InputError("pbo needs IOHprofiler, which is not installed: pip install ioh") from None
    if not (1 <= f <= 25 and 5 <= n <= MAX_GENES and (instance or 1) <= 100):
        raise InputError(
            f"pbo takes f from 1 to 25, n from 5 to {MAX_GENES:,} and an instance up to 100."
        )
    try:
        problem = ioh.get_problem(f, instance or 1, n, ioh.ProblemClass.PBO)
    except ValueError as error:
        raise InputError(f"ioh refuses f={f} with n={n}: {error}") from None
    return IohTask(problem, spec_name("pbo", f=f, n=n, instance=instance))


def _remake_fitness(name: str, number: int, instance: int, size: int) -> _IohFitness:
    """Make a problem again from the suite that has it under this name and number."""
    import ioh

    for suite_name in _SUITES:
        suite = getattr(ioh.ProblemClass, suite_name)
        if suite.problems.get(number) == name:
            return _IohFitness(ioh.get_problem(number, instance, size, suite))
    raise TypeError(f"{name} is in none of ioh's suites; wrap its function in a FunctionTask")
