"""Saving a comparison, and taking it up again."""

from collections.abc import Sequence

from mfltga_core.algorithms.register import algorithm_of
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.experiments.live.roles import leading, role_of
from mfltga_core.files.stored.archive import DAMAGED
from mfltga_core.files.stored.saved_run import Saved, SavedRun
from mfltga_core.files.stored.saving import runs_bytes
from mfltga_core.problems.problem import Problem


def comparison_bytes(comparison: Comparison) -> bytes:
    return runs_bytes(list(comparison.runs.items()), comparison.position)


def saved_role(run: SavedRun) -> str:
    return run.role or role_of(run.spec.algorithm)


def comparison_of(saved: Saved, problems: Sequence[Problem], keys: Sequence[str]) -> Comparison:
    """A saved comparison stands where it stood. A lone run's rival has yet to run, so then the
    comparison stands at 0."""
    runs = {saved_role(run): run for run in saved.runs}
    comparison = Comparison(leading(saved.runs[0].spec.changed(tasks=keys)), problems)
    comparison.set_extras(runs)
    for role, run in runs.items():
        if role not in comparison.runs:
            raise InputError(f"It is damaged, or its run {role[:40]!r} needs a newer version.")
        if not _same(comparison.runs[role].spec, run.spec.changed(tasks=keys)):
            raise InputError(DAMAGED)
        comparison.runs[role].take_up(run.moments, run.seconds)
    comparison.take_up(saved.position if runs.keys() == comparison.runs.keys() else 0)
    return comparison


def _same(one: RunSpec, other: RunSpec) -> bool:
    return one == (
        other if algorithm_of(one).takes("revision") else other.changed(revision=one.revision)
    )
