"""The parts that runs play in a comparison: multitask, single-task, controls and baselines."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from typing import Any, NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS, COUNTERPARTS, DEFAULT
from mfltga_core.engine.spec import RunSpec


class Role(StrEnum):
    """The two runs that every comparison has. Links and saved runs hold these values."""

    MT = "mt"  # multitask: one population works on all tasks
    ST = "st"  # single-task: each task is solved alone

    def __repr__(self) -> str:
        """Show the plain value, so that a role can be written into a script or a message."""
        return repr(self.value)


class Rival(NamedTuple):
    """A run to set beside the multitask one, and how its description differs."""

    label: str
    phrase: str  # for the middle of a sentence
    changes: Callable[[RunSpec], dict[str, Any]]
    parameter: str = "algorithm"  # the one that it varies, which the leader must have


def _baseline(name: str) -> Rival:
    return Rival(ALGORITHMS[name].label, ALGORITHMS[name].label, lambda _: {"algorithm": name})


def _halved(spec: RunSpec) -> dict[str, Any]:
    return {"algorithm": COUNTERPARTS[spec.algorithm], "population": max(spec.population // 2, 2)}


# Two controls tell apart the gain from transfer and the gain from a smaller population per task.
CONTROLS = {
    "no-transfer": Rival(
        "MT, transfer off", "MT without transfer", lambda _: {"transfer": 0}, "transfer"
    ),
    "half": Rival("ST, half population", "ST with half the population", _halved, "population"),
}
TREES = {
    "random": Rival(
        "MT, random tree", "MT with a random tree", lambda _: {"linkage": "random"}, "linkage"
    ),
    "true": Rival(
        "MT, true tree", "MT with the true tree", lambda _: {"linkage": "true"}, "linkage"
    ),
}
_PAIRED = {*COUNTERPARTS, *COUNTERPARTS.values()}
EXTRAS = CONTROLS | TREES | {name: _baseline(name) for name in ALGORITHMS if name not in _PAIRED}


def extras_for(leader: str) -> list[str]:
    return [role for role, extra in EXTRAS.items() if ALGORITHMS[leader].takes(extra.parameter)]


def spec_of(role: str, leader: RunSpec) -> RunSpec:
    if role in EXTRAS:
        return leader.changed(**EXTRAS[role].changes(leader))
    return leader.changed(algorithm=COUNTERPARTS[leader.algorithm]) if role == Role.ST else leader


def short_label(role: str) -> str:
    return EXTRAS[role].label if role in EXTRAS else role.upper()


def phrase(role: str) -> str:
    return EXTRAS[role].phrase if role in EXTRAS else role.upper()


def role_of(algorithm: str) -> str:
    """The part that an algorithm plays in a comparison."""
    return (
        algorithm
        if algorithm in EXTRAS
        else Role.MT
        if ALGORITHMS[algorithm].multitask
        else Role.ST
    )


def leading(spec: RunSpec) -> RunSpec:
    """The multitask run of the comparison in which this run plays its part."""
    leaders = (mt for mt, st in COUNTERPARTS.items() if spec.algorithm in (mt, st))
    return spec.changed(algorithm=next(leaders, DEFAULT))
