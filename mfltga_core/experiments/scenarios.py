"""Questions worth asking, each with ordinary settings. The answers come from the runs."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from mfltga_core.engine.spec import RunSpec
from mfltga_core.problems.register import base_of


class Scenario(NamedTuple):
    title: str
    question: str
    spec: RunSpec
    extras: tuple[str, ...] = ()


def _pair(*tasks: str, **parameters: object) -> RunSpec:
    return RunSpec.checked(tasks=tasks, **parameters)


_TRAP, _GLASS = "trap:k=5,m=10", "glass:side=10,seed=1"
SCENARIOS = {
    "related": Scenario(
        "Related graphs",
        "Two graphs are nearly alike. Does it pay to solve them together (MT), not apart (ST)?",
        _pair("twin-a-60", "twin-b-60"),
    ),
    "unrelated": Scenario(
        "Unrelated graphs",
        "Two graphs have only their size in common. Does multitasking pay?",
        _pair("twin-a-60", "stranger-60"),
    ),
    "twins": Scenario(
        "Twin traps",
        "Two traps have the same optimum. Does multitasking pay?",
        _pair(_TRAP, _TRAP),
    ),
    "conflict": Scenario(
        "Traps whose optima conflict",
        "Two traps have the same blocks but different optima. Does multitasking pay?",
        _pair(_TRAP, f"{_TRAP},target=1"),
    ),
    "generous": Scenario(
        "A generous population",
        "Twin traps, with twice the individuals. If multitasking pays, is transfer the reason?",
        _pair(_TRAP, _TRAP, population=200),
    ),
    "mixed": Scenario(
        "A trap with a graph",
        "A trap and a graph share nothing but a population. Does multitasking pay?",
        _pair("trap:k=4,m=10,shuffle=1", "kmeans-50"),
    ),
    "dial": Scenario(
        "From identical to unrelated",
        "Task 2 is task 1 with a share drawn again. Move the slider: where does MT stop paying?",
        _pair(_TRAP, f"{_TRAP},variant=1,change=0.1"),
    ),
    "glass": Scenario(
        "Spin glasses",
        "Two lattices differ in a few bonds. Does it pay? Click a branch to find its patch.",
        _pair(_GLASS, f"{_GLASS},variant=1,change=0.05", population=200),
    ),
    "tree": Scenario(
        "Does the tree matter?",
        "The traps' blocks are scattered. Would a random tree do as well, or the true one better?",
        _pair(f"{_TRAP},shuffle=1", f"{_TRAP},shuffle=1"),
        ("random", "true"),
    ),
}
OPENING = "related"


def scenario_of(spec: RunSpec, extras: Collection[str]) -> str | None:
    """The one that these settings still are, with any seed. The dial may stand anywhere."""
    first, *rest = spec.tasks
    if len(rest) == 1 and rest[0] != first == base_of(rest[0]) == _TRAP:
        spec = spec.changed(tasks=SCENARIOS["dial"].spec.tasks)
    for name, scenario in SCENARIOS.items():
        if scenario.spec.changed(seed=spec.seed) == spec and set(scenario.extras) <= set(extras):
            return name
    return None
