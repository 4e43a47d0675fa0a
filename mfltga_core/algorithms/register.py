"""The algorithms that a run can name."""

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
)

ALGORITHMS: dict[str, Algorithm] = {
    algorithm.name: algorithm
    for name in _MODULES
    for algorithm in import_module(f"{__package__}.{name}").ALGORITHMS
}
DEFAULT: str = RunSpec.model_fields["algorithm"].default
COUNTERPARTS = {name: each.counterpart for name, each in ALGORITHMS.items() if each.counterpart}


def algorithm_of(spec: RunSpec) -> Algorithm:
    """Refuses a spec whose algorithm is unknown, or cannot run it."""
    if spec.algorithm not in ALGORITHMS:
        known = ", ".join(map(repr, ALGORITHMS))
        raise InputError(f"algorithm should be {known}, not {spec.algorithm[:40]!r}.")
    algorithm, count = ALGORITHMS[spec.algorithm], len(spec.tasks)
    if algorithm.multitask and algorithm.takes("population") and spec.population <= count:
        raise InputError(f"{count} tasks need a population of at least {count + 1}.")
    return algorithm


def as_stored(spec: RunSpec, given: Container[str]) -> RunSpec:
    """A link or a file that names no revision is from before there were any."""
    unstated = "revision" not in given and algorithm_of(spec).takes("revision")
    return spec.changed(revision=1) if unstated else spec


def parameter_help(name: str) -> str:
    """What it means, with each algorithm's own default."""
    own = [
        f"{str(each.defaults[name]).removesuffix('.0')} for {each.label}"
        for each in ALGORITHMS.values()
        if name in each.defaults
    ]
    meaning = str(RunSpec.model_fields[name].description)
    return f"{meaning} The default is {', '.join(own)}." if own else meaning
