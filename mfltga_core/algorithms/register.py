"""The register of algorithms: every one that a run can name, with its declaration.

To add an algorithm, put a module in this package that declares `ALGORITHMS` (see `declaration.py`),
and add the module's name to `_MODULES`. A `RunSpec` is the description of a run.
"""

from collections.abc import Container
from importlib import import_module

from mfltga_core.algorithms.declaration import Algorithm
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec

# The modules of this package that declare ALGORITHMS, in the order of the menus.
_MODULES = (
    "mfltga",
    "mfea",
    "gomea",
    "one_plus_one",
)

ALGORITHMS: dict[str, Algorithm] = {
    algorithm.name: algorithm
    for name in _MODULES
    for algorithm in import_module(f"{__package__}.{name}").ALGORITHMS
}
# The name of the algorithm that a run uses if it names none.
DEFAULT_ALGORITHM: str = RunSpec.model_fields["algorithm"].default
# For each multitask algorithm that has a single-task form, the name of that form.
COUNTERPARTS = {
    name: algorithm.counterpart for name, algorithm in ALGORITHMS.items() if algorithm.counterpart
}


def algorithm_of(spec: RunSpec) -> Algorithm:
    """Return the spec's algorithm, or raise an `InputError` if it is unknown or unsuitable."""
    if spec.algorithm not in ALGORITHMS:
        known = ", ".join(map(repr, ALGORITHMS))
        raise InputError(f"algorithm should be {known}, not {spec.algorithm[:40]!r}.")
    algorithm = ALGORITHMS[spec.algorithm]
    task_count = len(spec.tasks)
    shares_population = algorithm.multitask and algorithm.takes("population")
    if shares_population and spec.population <= task_count:
        raise InputError(f"{task_count} tasks need a population of at least {task_count + 1}.")
    return algorithm


def with_stored_revision(spec: RunSpec, given: Container[str]) -> RunSpec:
    """Return a spec that was read from a link or a file, in the revision that it was made with.

    A revision is a numbered version of an algorithm, and `given` holds the parameters that the link
    or file stated. One that states no revision dates from the first, before they were numbered.
    """
    lacks_revision = "revision" not in given and algorithm_of(spec).takes("revision")
    return spec.changed(revision=1) if lacks_revision else spec


def parameter_help(name: str) -> str:
    """Return the description of a parameter, followed by each algorithm's own default for it."""
    defaults = [
        f"{str(algorithm.defaults[name]).removesuffix('.0')} for {algorithm.label}"
        for algorithm in ALGORITHMS.values()
        if name in algorithm.defaults
    ]
    meaning = str(RunSpec.model_fields[name].description)
    return f"{meaning} The default is {', '.join(defaults)}." if defaults else meaning
