"""Making a run from its description, a `RunSpec`, which names the algorithm and its parameters.

A multitask algorithm gets one search for all the tasks (the problems to solve). A single-task
algorithm gets a search for each task, and they share the budget of evaluations equally.
"""

from collections.abc import Sequence
from pkgutil import resolve_name

from mfltga_core.algorithms.register import algorithm_of
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_POPULATION_GENES
from mfltga_core.engine.run import Run
from mfltga_core.engine.spec import RunSpec
from mfltga_core.engine.trees import require_structure
from mfltga_core.problems.problem import Problem, as_task
from mfltga_core.problems.task import Task


def build_run(spec: RunSpec, problems: Sequence[Problem]) -> Run:
    """Return the run of `spec` on these problems, or raise an `InputError` if they do not fit."""
    algorithm = algorithm_of(spec)
    tasks = [as_task(problem, spec.encoding or algorithm.encoding) for problem in problems]
    if algorithm.takes("population"):
        _require_population_fits(spec.population, tasks)
    if spec.linkage == "true" and algorithm.takes("linkage"):
        # The run is to be told which genes belong together, so every task must know that.
        for task in tasks:
            require_structure(task)

    task_groups = [tasks] if algorithm.multitask else [[task] for task in tasks]
    search_class = resolve_name(algorithm.search)
    full_spec = algorithm.with_defaults(spec)
    budget = spec.budget // len(task_groups)
    # Its number gives each search a stream of random numbers of its own.
    searches = [
        search_class(group, full_spec, budget, number) for number, group in enumerate(task_groups)
    ]
    return Run(spec, searches)


def _require_population_fits(population: int, tasks: Sequence[Task]) -> None:
    genes_per_individual = len(tasks) * max(task.length for task in tasks)
    if population * genes_per_individual > MAX_POPULATION_GENES:
        raise InputError(
            f"A population of {population:,} is too large for tasks of this size: it would "
            f"take gigabytes. They allow up to {MAX_POPULATION_GENES // genes_per_individual:,}."
        )
