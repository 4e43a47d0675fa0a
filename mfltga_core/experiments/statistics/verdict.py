"""Whether one way of solving some tasks beats another, by how much, and how surely.

One rank test decides. A run that solves every task beats one that does so later or never, and
other runs compare by what they reached within the budget.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from mfltga_core.base.arrays import PENALTY, Floats
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.results import Outcome

# False claims stay under 5% in all, however often one looks before the last seed.
_EARLY_LEVEL, _FINAL_LEVEL = 0.001, 0.04
_MOST_SEEDS = 2000  # every run is set against every other

Runs = Sequence[Sequence[Outcome]]  # by seed and task


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Side:
    """One way's runs, seed by seed."""

    name: str
    needed: Floats  # the total at which every task was solved, or infinity
    gaps: Floats  # the tasks' mean shortfall from the optimum, or else from the best run

    @classmethod
    def empty(cls, name: str) -> Side:
        return cls(name, np.empty(0), np.empty(0))

    @property
    def unsolved(self) -> int:
        return int(np.isinf(self.needed).sum())


def steadied(value: float) -> float:
    """Sums of the same distances differ in their last bits. Whole numbers are exact."""
    return value if value.is_integer() else float(f"{value:.12g}")


def sides(runs: Mapping[str, Runs], facts: Sequence[TaskFacts]) -> list[Side]:
    """Over the seeds that all have finished."""
    count = min(*map(len, runs.values()), _MOST_SEEDS)
    shape = len(runs), count, len(facts)
    outcomes = [outcome for own in runs.values() for run in own[:count] for outcome in run]
    totals = np.reshape(
        [np.inf if o.solved_at is None else o.solved_at for o in outcomes], shape
    ).astype(float)
    totals[..., [task.optimum is None and task.bound is None for task in facts]] = np.inf
    signs = np.array([-1 if task.maximise else 1 for task in facts])
    costs = (signs * np.reshape([steadied(o.best) for o in outcomes], shape)).clip(max=PENALTY)
    known = signs * [np.nan if task.optimum is None else task.optimum for task in facts]
    best = np.fmin(known, costs.min(axis=(0, 1), initial=np.inf))
    gaps = np.where(np.isfinite(totals), 0, (costs - best) / np.where(best, abs(best), 1))
    return list(map(Side, runs, totals.max(axis=2), gaps.mean(axis=2)))


@dataclass(frozen=True, eq=False)
class Verdict:
    ours: Side
    theirs: Side
    planned: int  # seeds
    budget: int | None  # where both have the same
    sign: int = 0  # 1 if ours is clearly better, and -1 if it is clearly worse
    ratio: Interval | None = None  # of the evaluations needed; an open end is 0 or infinity
    chance: Interval | None = None  # that a run of ours beats one of theirs

    @classmethod
    def of(cls, ours: Side, theirs: Side, planned: int, budget: int | None) -> Verdict:
        seeds, planned = len(ours.needed), min(planned, _MOST_SEEDS)
        pairs, level = seeds**2, _FINAL_LEVEL if seeds >= planned else _EARLY_LEVEL
        margin = 0.5 - ndtri(level / 2) * np.sqrt(pairs * (2 * seeds + 1) / 12)
        if margin > pairs / 2:
            return cls(ours, theirs, planned, budget)
        ratios = np.sort(_ratios(ours, theirs), axis=None)
        wins = (ratios < 1).sum() + (ratios == 1).sum() / 2
        sign = int(np.sign(wins - pairs / 2)) if abs(wins - pairs / 2) >= margin else 0
        # Hodges and Lehmann's estimate, with the interval that the same test gives.
        middle = ratios[(pairs - 1) // 2 : pairs // 2 + 1]
        cut = int(pairs / 2 - margin)
        low, high = float(ratios[cut]), float(ratios[-1 - cut])
        ratio = None
        solved = 2 * max(ours.unsolved, theirs.unsolved) <= seeds
        if solved and 0 < middle[0] <= middle[-1] < np.inf and (low > 0 or high < np.inf):
            ratio = Interval(float(np.exp(np.log(middle).mean())), low, high)
        return cls(
            ours, theirs, planned, budget, sign, ratio, _wilson(wins / pairs, margin / pairs)
        )

    @property
    def seeds(self) -> int:
        return len(self.ours.needed)

    @property
    def stands(self) -> bool:
        """Whether there is anything to say yet."""
        return self.chance is not None and (self.sign != 0 or self.seeds >= self.planned)

    @property
    def ratio_ends(self) -> str:
        assert self.ratio is not None
        _, low, high = self.ratio
        if high == np.inf:
            return f"(at least {factor(low)})"
        return f"({factor(low)} to {factor(high)})" if low else f"(at most {factor(high)})"

    @property
    def figure(self) -> str:
        """How ours compares, as a clause."""
        ours, theirs = self.ours.name, self.theirs.name
        if self.ratio:
            estimate = factor(self.ratio.estimate)
            word = "of" if self.ratio.estimate < 1 else "times"
            whose = f"the evaluations of {theirs}" if " " in theirs else f"{theirs}'s evaluations"
            return f"{ours} needs {estimate} {word} {whose} {self.ratio_ends}"
        assert self.chance is not None
        share, low, high = self.chance
        wins = f"{ours} beats {theirs} {share:.0%} of the time ({low:.0%} to {high:.0%})"
        cost = f"at an equal cost of {self.budget:,} evaluations" if self.budget else "in the end"
        neither_solves = self.ours.unsolved and self.theirs.unsolved
        return f"{wins}, by what each has reached {cost}" if neither_solves else f"{wins} {cost}"

    @property
    def sentence(self) -> str:
        done = self.seeds >= self.planned
        seeds = f"{self.seeds} seeds" if done else f"{self.seeds} of {self.planned} seeds"
        if not self.stands:
            few = "One seed is" if self.seeds == 1 else f"{seeds} are"
            return f"{few} too few to tell." if done else f"After {seeds} it is too early to say."
        unclear = "" if self.sign else "there is no clear difference: "
        return f"Over {seeds} {unclear}{self.figure}.{self.unsolved_note}"

    @property
    def unsolved_note(self) -> str:
        ours, theirs = self.ours, self.theirs
        if ours.unsolved + theirs.unsolved in (0, 2 * self.seeds):
            return ""
        return (
            f" {ours.name} solved {self.seeds - ours.unsolved} of its runs, and "
            f"{theirs.name} {self.seeds - theirs.unsolved}."
        )


def factor(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.2f}" if ratio >= 0.1 else f"{ratio:.2g}"


def _ratios(ours: Side, theirs: Side) -> Floats:
    """Of each run to each other. Where one is unsolved, only which is the better is known."""
    with np.errstate(invalid="ignore"):
        ratios = np.divide.outer(np.maximum(ours.needed, 1), np.maximum(theirs.needed, 1))
    better, worse = np.less.outer(ours.gaps, theirs.gaps), np.greater.outer(ours.gaps, theirs.gaps)
    return np.where(np.isnan(ratios), np.select([better, worse], [0, np.inf], 1), ratios)


def _wilson(share: float, margin: float) -> Interval:
    """Wilson's interval, scaled to leave out a half just when `share` is `margin` away from it."""
    weight = 4 * margin**2
    centre = (share + weight / 2) / (1 + weight)
    spread = np.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return Interval(float(share), float(max(centre - spread, 0)), float(min(centre + spread, 1)))
