"""Explains in a sentence why multitasking (MT) did better or worse than single-tasking (ST).

MT differs from ST in three ways, so two control runs (see `roles.py`) lead from one to the other
with one change at a time:

1. From ST to "half": each task gets half the population.
2. From "half" to "no-transfer": the tasks share one population and one budget of evaluations.
3. From "no-transfer" to MT: genes may pass between the tasks, which is called *transfer*.

The runs before and after each change are compared over many seeds, which gives a `Verdict`. Its
`sign` is 1 if the change clearly helps, -1 if it clearly harms, and otherwise 0.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from mfltga_core.experiments.live.roles import Role, extras_for
from mfltga_core.experiments.statistics.verdict import Verdict

# These are the words for each change, by the role that it leads to.
_CAUSES = {
    "half": "the smaller population for each task",
    "no-transfer": "sharing one population and budget",
    Role.MT: "transfer",
}
_ABOVE_ANY_LOG_RATIO = 100


class Change(NamedTuple):
    """One step on the way from ST to MT, given by the roles of the runs before and after it."""

    before: str
    after: str

    @property
    def cause(self) -> str:
        return _CAUSES[self.after]


def roles_from_st_to_mt(algorithm: str) -> list[str]:
    """Return ST, then the controls that apply to this multitask algorithm, then MT."""
    controls = [role for role in _CAUSES if role in extras_for(algorithm)]
    return [Role.ST, *controls, Role.MT]


def changes_from_st_to_mt(algorithm: str) -> list[Change]:
    return [Change(before, after) for before, after in pairwise(roles_from_st_to_mt(algorithm))]


def explain_difference(overall: Verdict, steps: Mapping[Change, Verdict]) -> str:
    """Put into words the verdict on MT against ST, and the changes that clearly bear on it."""
    gains = _name_causes(steps, sign=1)
    losses = _name_causes(steps, sign=-1)
    here = "a typical run here" if overall.measures_disagree else "here"
    if overall.sign > 0:
        return _explain_clear_result(f"MT wins {here}", causes=gains, opposing=losses)
    if overall.sign < 0:
        return _explain_clear_result(f"MT loses {here}", causes=losses, opposing=gains)
    if overall.typical_sign:
        winner = "MT" if overall.typical_sign > 0 else "ST"
        return (
            f"Neither is better here: {winner} wins a typical run, but its expected cost is higher."
        )
    effects = []
    if gains:
        effects.append(f"gains from {gains}")
    if losses:
        effects.append(f"loses from {losses}")
    if not effects:
        return "MT and ST do not clearly differ here, and none of the changes clearly matters."
    return f"MT and ST do not clearly differ here, though MT {', and '.join(effects)}."


def _explain_clear_result(result: str, causes: str, opposing: str) -> str:
    reason = f" because of {causes}" if causes else ", but no one change is clearly the cause"
    if opposing:
        reason += f", in spite of {opposing}"
    if "transfer" in causes + opposing:
        return f"{result}{reason}."
    return f"{result}{reason}. Transfer makes no clear difference."


def _name_causes(steps: Mapping[Change, Verdict], sign: int) -> str:
    """Name the changes whose verdict has this sign, largest effect first. Return "" for none."""
    changes = [change for change, verdict in steps.items() if verdict.sign == sign]
    if not changes:
        return ""
    changes.sort(key=lambda change: -_effect_size(steps[change]))
    largest, *others = (change.cause for change in changes)
    return f"{largest} and, less so, {' and '.join(others)}" if others else largest


def _effect_size(verdict: Verdict) -> float:
    """Return a number by which to order changes, whichever way they act.

    A verdict has no ratio of evaluations if one side mostly failed to reach the optimum. That
    counts as a larger effect than any ratio.
    """
    if verdict.ratio:
        return abs(math.log(verdict.ratio.estimate))
    if verdict.chance:
        return _ABOVE_ANY_LOG_RATIO + abs(verdict.chance.estimate - 0.5)
    return 0
