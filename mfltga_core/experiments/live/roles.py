"""Names the runs that a comparison can hold, and derives each one's parameters.

A *comparison* (see `comparison.py`) shows several runs on the same tasks, and a *role* is the
string that names one of them. Every comparison has the two in `Role`. A user may add *extras*:

- *Controls*, which show why multitasking differs from single-tasking (see `causes.py`).
- Multitask runs with another *linkage tree*, the hierarchy of genes that crossover keeps together.
  It is normally learnt, but can be random or built from the problem's true structure.
- *Baselines*, which are other algorithms altogether.

A *spec* (`RunSpec`) holds a run's tasks, algorithm and parameters. Every role's spec is derived
from that of the multitask run. `COUNTERPARTS` gives each multitask algorithm's single-task form.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from typing import Any, NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS, COUNTERPARTS, DEFAULT_ALGORITHM
from mfltga_core.engine.spec import RunSpec


class Role(StrEnum):
    """The two runs that every comparison has. Links and saved runs hold these values."""

    MT = "mt"  # multitask: one population works on all tasks
    ST = "st"  # single-task: each task is solved alone

    def __repr__(self) -> str:
        """Show the plain value, so that a role can be written into a script or a message."""
        return repr(self.value)


class ExtraRun(NamedTuple):
    """An optional run to set beside the multitask one."""

    label: str  # Its name in a legend.
    phrase: str  # Its name in the middle of a sentence.
    overrides: Callable[[RunSpec], dict[str, Any]]  # Gives what to change in the multitask spec.
    parameter: str = "algorithm"  # It is offered only if the multitask algorithm takes this.


def _baseline(algorithm: str) -> ExtraRun:
    label = ALGORITHMS[algorithm].label
    return ExtraRun(label=label, phrase=label, overrides=lambda _: {"algorithm": algorithm})


def _single_task_with_half_population(spec: RunSpec) -> dict[str, Any]:
    return {"algorithm": COUNTERPARTS[spec.algorithm], "population": max(spec.population // 2, 2)}


# Multitasking can gain from transfer, which is genes passing between tasks, or merely from having
# a smaller population for each task. These two controls tell the gains apart.
CONTROLS = {
    "no-transfer": ExtraRun(
        label="MT, transfer off",
        phrase="MT without transfer",
        overrides=lambda _: {"transfer": 0},
        parameter="transfer",
    ),
    "half": ExtraRun(
        label="ST, half population",
        phrase="ST with half the population",
        overrides=_single_task_with_half_population,
        parameter="population",
    ),
}
TREES = {
    "random": ExtraRun(
        label="MT, random tree",
        phrase="MT with a random tree",
        overrides=lambda _: {"linkage": "random"},
        parameter="linkage",
    ),
    "true": ExtraRun(
        label="MT, true tree",
        phrase="MT with the true tree",
        overrides=lambda _: {"linkage": "true"},
        parameter="linkage",
    ),
}
_MT_OR_ST_ALGORITHMS = {*COUNTERPARTS, *COUNTERPARTS.values()}
_BASELINES = {name: _baseline(name) for name in ALGORITHMS if name not in _MT_OR_ST_ALGORITHMS}
EXTRAS = CONTROLS | TREES | _BASELINES


def extras_for(algorithm: str) -> list[str]:
    """Return the roles of the extras that make sense beside this multitask algorithm."""
    return [role for role, extra in EXTRAS.items() if ALGORITHMS[algorithm].takes(extra.parameter)]


def spec_of(role: str, multitask_spec: RunSpec) -> RunSpec:
    """Return the spec of the run that has this role."""
    if role in EXTRAS:
        return multitask_spec.changed(**EXTRAS[role].overrides(multitask_spec))
    if role == Role.ST:
        return multitask_spec.changed(algorithm=COUNTERPARTS[multitask_spec.algorithm])
    return multitask_spec


def short_label(role: str) -> str:
    """Return a role's name for a legend, without the algorithm's name for MT and ST."""
    return EXTRAS[role].label if role in EXTRAS else role.upper()


def phrase(role: str) -> str:
    """Return a role's name for the middle of a sentence."""
    return EXTRAS[role].phrase if role in EXTRAS else role.upper()


def role_of(algorithm: str) -> str:
    """Return the role that a run of this algorithm has in a comparison."""
    if algorithm in EXTRAS:
        return algorithm
    return Role.MT if ALGORITHMS[algorithm].multitask else Role.ST


def multitask_spec_for(spec: RunSpec) -> RunSpec:
    """Return the multitask spec of a comparison that can show this run.

    A baseline has no multitask form of its own, so it is set beside the default algorithm.
    """
    for multitask, single_task in COUNTERPARTS.items():
        if spec.algorithm in (multitask, single_task):
            return spec.changed(algorithm=multitask)
    return spec.changed(algorithm=DEFAULT_ALGORITHM)
