"""An integer problem of `ioh` as a task."""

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

_SUITES = ("PBO", "GRAPH")


class _Call:
    """It calls the user's very object, so that its counter and loggers see every call."""

    def __init__(self, problem: Any) -> None:
        self.problem, self.least = problem, np.array(problem.bounds.lb, np.int64)
        self._lock = threading.Lock()

    def __call__(self, genes: Ints) -> Any:
        with self._lock:
            return self.problem((genes + self.least).tolist())

    def __reduce__(self) -> Any:
        """ioh's objects cannot be pickled, but those of its suites can be made again."""
        about = self.problem.meta_data
        recipe = about.name, about.problem_id, about.instance, about.n_variables
        _made_again(*recipe)
        return _made_again, recipe


class IohTask(FunctionTask):
    def __init__(self, problem: Any, name: str | None = None) -> None:
        about, call = problem.meta_data, _Call(problem)
        super().__init__(
            call,
            about.n_variables,
            (np.array(problem.bounds.ub, np.int64) - call.least + 1).tolist(),
            maximise=about.optimization_type.name == "MAX",
            optimum=problem.optimum.y if math.isfinite(problem.optimum.y) else None,
            name=name or f"{about.name} ({about.n_variables}, instance {about.instance})",
        )
        self._least, self.is_code = call.least, name is None

    @property
    def content(self) -> dict[str, str]:
        return {}

    def solution(self, genes: Ints) -> list[Any]:
        return list((genes + self._least).tolist())


def ioh_task(problem: object) -> Task | None:
    kinds = {kind.__name__ for kind in type(problem).__mro__ if kind.__module__.startswith("ioh.")}
    if kinds and "IntegerSingleObjective" not in kinds:
        raise InputError("Genes are whole numbers, so only ioh's integer problems can be tasks.")
    return IohTask(problem) if kinds else None


def pbo_task(f: int, n: int, instance: int | None = None) -> Task:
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


def _made_again(name: str, number: int, instance: int, size: int) -> _Call:
    import ioh

    for suite in (getattr(ioh.ProblemClass, suite) for suite in _SUITES):
        if suite.problems.get(number) == name:
            return _Call(ioh.get_problem(number, instance, size, suite))
    raise TypeError(f"{name} is in none of ioh's suites; wrap its function in a FunctionTask")
