"""Questions worth asking, each with ordinary settings. The answers come from the runs."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from mfltga_core.engine.spec import RunSpec


class Scenario(NamedTuple):
    title: str
    question: str
    spec: RunSpec
    extras: tuple[str, ...] = ()


def _pair(*tasks: str, **parameters: object) -> RunSpec:
    return RunSpec.checked(tasks=tasks, **parameters)


_TRAP = "trap:k=5,m=10"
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
    "tree": Scenario(
        "Does the tree matter?",
        "The traps' blocks are scattered. Would a random tree do as well, or the true one better?",
        _pair(f"{_TRAP},shuffle=1", f"{_TRAP},shuffle=1"),
        ("random", "true"),
    ),
}
OPENING = "related"


def scenario_of(spec: RunSpec, extras: Collection[str]) -> str | None:
    """The one that these settings still are, with any seed."""
    for name, scenario in SCENARIOS.items():
        if scenario.spec.changed(seed=spec.seed) == spec and set(scenario.extras) <= set(extras):
            return name
    return None
