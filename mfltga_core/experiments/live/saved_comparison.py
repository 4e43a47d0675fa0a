"""Saves a comparison as a file, and rebuilds one from a saved file.

A *comparison* is several runs on the same tasks, kept at the same number of evaluations, its
*position* (see `comparison.py`). Each run is known by its *role*, such as multitask or single-task
(see `roles.py`). The format is that of any saved run, which `files/stored/` reads and writes.
"""

from collections.abc import Sequence

from mfltga_core.algorithms.register import algorithm_of
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.experiments.live.roles import multitask_spec_for, role_of
from mfltga_core.files.stored.archive import DAMAGED
from mfltga_core.files.stored.saved_run import SavedFile, SavedRun
from mfltga_core.files.stored.saving import runs_bytes
from mfltga_core.problems.problem import Problem


def comparison_bytes(comparison: Comparison) -> bytes:
    """Return the content of a file that holds all the runs and their position."""
    return runs_bytes(list(comparison.runs.items()), comparison.position)


def saved_role(run: SavedRun) -> str:
    """Return a saved run's role. One that was saved alone gets it from its algorithm."""
    return run.role or role_of(run.spec.algorithm)


def comparison_of(saved: SavedFile, problems: Sequence[Problem], keys: Sequence[str]) -> Comparison:
    """Rebuild a comparison. `problems` are the file's tasks, and `keys` the names to give them.

    It is put at the saved position if the file holds all its runs. A file with a single run gives
    a comparison at position 0, because the other runs have yet to be computed.
    """
    saved_runs = {saved_role(run): run for run in saved.runs}
    spec = multitask_spec_for(saved.runs[0].spec.changed(tasks=keys))
    comparison = Comparison(spec, problems)
    comparison.set_extras(saved_runs)
    for role, saved_run in saved_runs.items():
        if role not in comparison.runs:
            raise InputError(f"It is damaged, or its run {role[:40]!r} needs a newer version.")
        run = comparison.runs[role]
        if not _is_same_run(run.spec, saved_run.spec.changed(tasks=keys)):
            raise InputError(DAMAGED)
        run.take_up(saved_run.moments, saved_run.seconds, saved_run.journals)
    has_every_run = saved_runs.keys() == comparison.runs.keys()
    comparison.restore_position(saved.position if has_every_run else 0)
    return comparison


def _is_same_run(one: RunSpec, other: RunSpec) -> bool:
    """Compare two specs, ignoring `revision` (the algorithm's version) where it has no effect."""
    if not algorithm_of(one).takes("revision"):
        other = other.changed(revision=one.revision)
    return one == other
