"""The Multifactorial Linkage Tree Genetic Algorithm. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mfltga_core.api import experiment, load_instance, resume, save, start
    from mfltga_core.base.errors import InputError
    from mfltga_core.engine.result import Result
    from mfltga_core.engine.run import Run
    from mfltga_core.engine.snapshot import Snapshot
    from mfltga_core.figures.experiment.report import Report
    from mfltga_core.figures.notebook import plot
    from mfltga_core.problems.function.task import FunctionTask

__all__ = [
    "FunctionTask",
    "InputError",
    "Report",
    "Result",
    "Run",
    "Snapshot",
    "experiment",
    "load_instance",
    "plot",
    "resume",
    "save",
    "start",
]

# Imported on first use, so that `mfltga --help` does not wait for numba and scipy.
_HOMES = {
    "FunctionTask": "problems.function.task",
    "InputError": "base.errors",
    "Report": "figures.report",
    "Result": "engine.result",
    "Run": "engine.run",
    "Snapshot": "engine.snapshot",
    "experiment": "api",
    "load_instance": "api",
    "plot": "figures.notebook",
    "resume": "api",
    "save": "api",
    "start": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
