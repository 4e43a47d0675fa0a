"""From a spec to its run."""

from collections.abc import Sequence
from pkgutil import resolve_name

from mfltga_core.algorithms.register import algorithm_of
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_POPULATION_GENES
from mfltga_core.engine.run import Run
from mfltga_core.engine.spec import RunSpec
from mfltga_core.engine.trees import require_structure
from mfltga_core.problems.problem import Problem, as_task


def build_run(spec: RunSpec, problems: Sequence[Problem]) -> Run:
    algorithm = algorithm_of(spec)
    tasks = [as_task(problem, spec.encoding or algorithm.encoding) for problem in problems]
    genes = len(tasks) * max(task.length for task in tasks)
    if algorithm.takes("population") and spec.population * genes > MAX_POPULATION_GENES:
        raise InputError(
            f"A population of {spec.population:,} is too large for tasks of this size: it would "
            f"take gigabytes. They allow up to {MAX_POPULATION_GENES // genes:,}."
        )
    if spec.linkage == "true" and algorithm.takes("linkage"):
        for task in tasks:
            require_structure(task)
    groups = [tasks] if algorithm.multitask else [[task] for task in tasks]
    search, completed = resolve_name(algorithm.search), algorithm.completed(spec)
    budget = spec.budget // len(groups)
    return Run(spec, [search(group, completed, budget, n) for n, group in enumerate(groups)])
