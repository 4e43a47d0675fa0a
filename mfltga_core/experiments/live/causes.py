"""Why MT differs from ST: the way from one to the other, a change at a time."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from mfltga_core.experiments.live.roles import Role, extras_for
from mfltga_core.experiments.statistics.verdict import Verdict

_CAUSES = {
    "half": "the smaller population for each task",
    "no-transfer": "sharing one population and budget",
    Role.MT: "transfer",
}


class Change(NamedTuple):
    before: str  # a role
    after: str

    @property
    def cause(self) -> str:
        return _CAUSES[self.after]


def ladder(algorithm: str) -> list[str]:
    return [Role.ST, *(role for role in _CAUSES if role in extras_for(algorithm)), Role.MT]


def changes(algorithm: str) -> list[Change]:
    return [Change(*pair) for pair in pairwise(ladder(algorithm))]


def explanation(whole: Verdict, steps: Mapping[Change, Verdict]) -> str:
    """Only a change that is itself clear is named as a cause."""

    def causes(sign: int) -> str:
        clear = [change for change, step in steps.items() if step.sign == sign]
        first, *rest = [c.cause for c in sorted(clear, key=lambda c: -_size(steps[c]))] or [""]
        return f"{first} and, less so, {' and '.join(rest)}" if rest else first

    if whole.sign:
        outcome = "MT wins here" if whole.sign > 0 else "MT loses here"
        driving, opposed = causes(whole.sign), causes(-whole.sign)
        cause = f" because of {driving}" if driving else ", but no one change is clearly the cause"
        rest = f", in spite of {opposed}" if opposed else ""
        rest += "." if "transfer" in driving + opposed else ". Transfer makes no clear difference."
        return outcome + cause + rest
    if not (causes(1) or causes(-1)):
        return "MT and ST do not clearly differ here, and none of the changes clearly matters."
    effects = [f"{word} from {causes(s)}" for s, word in ((1, "gains"), (-1, "loses")) if causes(s)]
    return f"MT and ST do not clearly differ here, though MT {', and '.join(effects)}."


def _size(step: Verdict) -> float:
    """Without a ratio, one side was mostly unsolved, which outweighs any ratio."""
    if step.ratio:
        return abs(math.log(step.ratio.estimate))
    return 100 + abs(step.chance.estimate - 0.5) if step.chance else 0
