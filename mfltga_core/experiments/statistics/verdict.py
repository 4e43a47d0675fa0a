"""Decides whether one way of solving some tasks beats another, by how much, and how surely.

Each way, such as multitasking or single-tasking, is a *side* with one run for each seed. A run is
*solved* if it reached the optimum of every task. A solved run beats one that was solved after more
evaluations or never, and two unsolved runs compare by how near they came. Every run of ours is set
against every run of theirs, and the Mann-Whitney rank-sum test judges the number of wins.

There are two figures. The *typical ratio* is the median ratio of evaluations over those pairs of
runs, which a few unsolved runs hardly move. The ratio of *expected costs* counts all that the
unsolved runs spent (see `expected_cost.py`).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import PENALTY, Floats
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.results import Outcome
from mfltga_core.experiments.statistics.expected_cost import plausible_costs, ratio_bounds
from mfltga_core.experiments.statistics.rank_intervals import (
    median_ratio,
    wilson_interval,
    winning_margin,
)

# The app tests again whenever a seed finishes, and each test is a chance of a false claim. A strict
# significance level before the last seed keeps that chance under 5% in all.
_EARLY_LEVEL = 0.001
_FINAL_LEVEL = 0.04
_MAX_SEEDS = (
    2000  # Later seeds are ignored, because the work grows with the square of their number.
)

Runs = Sequence[Sequence[Outcome]]  # Indexed by seed and then by task.


class Interval(NamedTuple):
    """An estimate with its confidence interval."""

    estimate: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Side:
    """The runs of one side. Each array has an entry for each seed."""

    name: str
    evaluations_needed: Floats  # Spent on all tasks until all were solved; infinity if never.
    # The mean over the tasks of how far the run fell short of the optimum, as a share of it. Where
    # the optimum is unknown, the best value of any run stands in for it.
    gaps: Floats
    spent: Floats  # The evaluations needed or, for an unsolved run, all that it spent.
    budget: int | None = None  # This is given only if the other side has a different one.

    @classmethod
    def empty(cls, name: str) -> Side:
        return cls(name, np.empty(0), np.empty(0), np.empty(0))

    @property
    def unsolved(self) -> int:
        """The number of runs that left some task unsolved."""
        return int(np.isinf(self.evaluations_needed).sum())

    @property
    def solved(self) -> int:
        """The number of runs that solved every task."""
        return len(self.evaluations_needed) - self.unsolved

    @property
    def expected_cost(self) -> float:
        """The evaluations of all runs for each solved run, or infinity if none was solved."""
        return float(self.spent.sum() / self.solved) if self.solved else np.inf


def round_float_noise(value: float) -> float:
    """Round to 12 digits, so that sums of the same terms in different orders compare as equal.

    Whole numbers are exact, and are left alone.
    """
    return value if value.is_integer() else float(f"{value:.12g}")


def sides(runs: Mapping[str, Runs], facts: Sequence[TaskFacts]) -> list[Side]:
    """Make a side from each name's runs, over the seeds that all have. `facts` is by task."""
    seed_count = min(*map(len, runs.values()), _MAX_SEEDS)
    shape = len(runs), seed_count, len(facts)  # The arrays below are by side, seed and task.
    outcomes = [
        outcome for side_runs in runs.values() for run in side_runs[:seed_count] for outcome in run
    ]

    totals = [np.inf if outcome.solved_at is None else outcome.solved_at for outcome in outcomes]
    solved_at = np.reshape(totals, shape).astype(float)
    cannot_be_solved = [task.optimum is None and task.bound is None for task in facts]
    solved_at[..., cannot_be_solved] = np.inf

    # A cost is a value with its sign set so that lower is better. All infeasible ones are PENALTY.
    signs = np.array([-1 if task.maximise else 1 for task in facts])
    values = np.reshape([round_float_noise(outcome.best) for outcome in outcomes], shape)
    costs = (signs * values).clip(max=PENALTY)
    optimal_costs = signs * [np.nan if task.optimum is None else task.optimum for task in facts]
    best_costs = np.fmin(optimal_costs, costs.min(axis=(0, 1), initial=np.inf))
    scales = np.where(best_costs == 0, 1, abs(best_costs))
    gaps = np.where(np.isfinite(solved_at), 0, (costs - best_costs) / scales)

    all_solved_at = solved_at.max(axis=2)
    mean_gaps = gaps.mean(axis=2)
    evaluations = np.reshape([outcome.evaluations for outcome in outcomes], shape).sum(axis=2)
    spent = np.where(np.isfinite(all_solved_at), all_solved_at, evaluations)
    return [
        Side(name, all_solved_at[side], mean_gaps[side], spent[side])
        for side, name in enumerate(runs)
    ]


@dataclass(frozen=True, eq=False)
class Verdict:
    """How our side compares with theirs, in figures and in words. Make one with `of`."""

    ours: Side
    theirs: Side
    planned_seeds: int
    budget: int | None  # The evaluations that a run may spend, or None if the sides differ in it.
    typical_sign: int = 0  # 1 if ours clearly wins more pairs of runs, -1 if fewer, and else 0.
    # The evaluations that ours typically needs over those that theirs needs, or None if too few
    # runs were solved. An open end of the interval is 0 or infinity.
    ratio: Interval | None = None
    # The chance that a run of ours beats one of theirs, or None if there are too few seeds to test.
    chance: Interval | None = None

    @classmethod
    def of(cls, ours: Side, theirs: Side, planned_seeds: int, budget: int | None) -> Verdict:
        """Judge two sides that have equally many runs, which may be fewer than are planned."""
        seeds = len(ours.evaluations_needed)
        planned_seeds = min(planned_seeds, _MAX_SEEDS)
        level = _FINAL_LEVEL if seeds >= planned_seeds else _EARLY_LEVEL
        pairs = seeds**2
        if winning_margin(seeds, level) > pairs / 2:  # Even winning every pair would not be clear.
            return cls(ours, theirs, planned_seeds, budget)
        margin = winning_margin(seeds, level, _tie_sizes(ours, theirs))
        ratios = np.sort(_pairwise_ratios(ours, theirs), axis=None)
        wins = (ratios < 1).sum() + (ratios == 1).sum() / 2
        lead = wins - pairs / 2
        sign = int(np.sign(lead)) if abs(lead) >= margin else 0
        is_half_solved = 2 * max(ours.unsolved, theirs.unsolved) <= seeds
        median = median_ratio(ratios, margin) if is_half_solved else None
        ratio = Interval(*median) if median else None
        chance = Interval(*wilson_interval(wins / pairs, margin / pairs))
        return cls(ours, theirs, planned_seeds, budget, sign, ratio, chance)

    @cached_property
    def expected_ratio(self) -> Interval | None:
        """Our expected cost over theirs, or None with too few seeds or no solved run at all.

        If just one side solved no run, the estimate and one end of the interval are 0 or infinity.
        """
        both = self.ours, self.theirs
        if self.chance is None or not any(side.solved for side in both):
            return None
        our_costs, their_costs = (
            plausible_costs(side.spent, side.evaluations_needed, side.budget or self.budget)
            for side in both
        )
        low, high = ratio_bounds(our_costs, their_costs, _FINAL_LEVEL)
        estimate = max(self.ours.expected_cost, 1) / max(self.theirs.expected_cost, 1)
        return Interval(estimate, min(low, estimate), max(high, estimate))

    @property
    def expected_sign(self) -> int:
        """1 if our expected cost is clearly lower, -1 if it is clearly higher, and otherwise 0."""
        if self.expected_ratio is None:
            return 0
        return (self.expected_ratio.high < 1) - (self.expected_ratio.low > 1)

    @property
    def sign(self) -> int:
        """1 if ours is clearly better, -1 if it is clearly worse, and otherwise 0.

        The better side wins clearly more pairs of runs, and its expected cost is not clearly worse.
        """
        is_overruled = self.typical_sign != 0 and self.expected_sign == -self.typical_sign
        return 0 if is_overruled else self.typical_sign

    @property
    def measures_disagree(self) -> bool:
        """Whether expected cost points against a clear typical difference, or alone is clear."""
        if self.expected_ratio is None or not self.typical_sign:
            return self.expected_sign != 0
        return self.typical_sign * (round(self.expected_ratio.estimate, 2) - 1) > 0

    @property
    def seeds(self) -> int:
        """The number of seeds that have been judged."""
        return len(self.ours.evaluations_needed)

    @property
    def is_ready(self) -> bool:
        """Whether there is something to say: a clear difference, or a test of all the seeds."""
        is_final = self.seeds >= self.planned_seeds
        return self.chance is not None and (self.typical_sign != 0 or is_final)

    @property
    def ratio_interval_text(self) -> str:
        """The ratio's confidence interval, such as "(0.48 to 0.52)"."""
        assert self.ratio is not None
        return format_interval(self.ratio)

    @property
    def comparison_clause(self) -> str:
        """A clause that gives the ratio of evaluations or, without one, the chance of winning."""
        ours = self.ours.name
        theirs = self.theirs.name
        if self.ratio:
            estimate = format_ratio(self.ratio.estimate)
            word = "of" if self.ratio.estimate < 1 else "times"
            whose = f"the evaluations of {theirs}" if " " in theirs else f"{theirs}'s evaluations"
            return f"{ours} typically needs {estimate} {word} {whose} {self.ratio_interval_text}"
        assert self.chance is not None
        share, low, high = self.chance
        wins = f"{ours} beats {theirs} {share:.0%} of the time ({low:.0%} to {high:.0%})"
        when = f"at an equal cost of {self.budget:,} evaluations" if self.budget else "in the end"
        if self.ours.unsolved and self.theirs.unsolved:
            return f"{wins}, by what each has reached {when}"
        return f"{wins} {when}"

    @property
    def typical_clause(self) -> str:
        """The comparison clause, led by a warning if it does not make either side the better."""
        if self.sign:
            return self.comparison_clause
        if self.typical_sign:
            return f"neither is clearly better: {self.comparison_clause}"
        return f"there is no clear difference: {self.comparison_clause}"

    @property
    def seeds_text(self) -> str:
        """The seeds that have been judged, such as "20 seeds" or "9 of 20 seeds"."""
        if self.seeds >= self.planned_seeds:
            return f"{self.seeds} seeds"
        return f"{self.seeds} of {self.planned_seeds} seeds"

    @property
    def sentence(self) -> str:
        """The whole verdict as the user reads it: the typical result, then the expected cost."""
        if self.is_ready:
            return f"Over {self.seeds_text} {self.typical_clause}. {self.expected_sentence}".strip()
        if self.seeds < self.planned_seeds:
            return f"After {self.seeds_text} it is too early to say."
        subject = "One seed is" if self.seeds == 1 else f"{self.seeds_text} are"
        return f"{subject} too few to tell."

    @property
    def expected_sentence(self) -> str:
        """A sentence on the ratio of expected costs, or "" if there is no such ratio."""
        if self.expected_ratio is None:
            return ""
        budget = f"a budget of {self.budget:,}" if self.budget else "each one's own budget"
        amount = format_multiple(self.expected_ratio)
        if self.ours.unsolved or self.theirs.unsolved:
            runs = "run" if self.ours.solved == 1 else "runs"
            amount += f", with {self.ours.solved} {runs} solved against {self.theirs.solved}"
        if self.measures_disagree:
            return f"Its expected cost disagrees: at {budget} it is {amount}."
        return f"Its expected cost at {budget} is {amount}."


def format_multiple(ratio: Interval) -> str:
    """Write a ratio as in "1.18 times as much (0.70 to 2.10)", or else give its one known end."""
    if ratio.estimate == 0:
        return f"at most {format_ratio(ratio.high)} times as much"
    if ratio.estimate == np.inf:
        return f"at least {format_ratio(ratio.low)} times as much"
    return f"{format_ratio(ratio.estimate)} times as much {format_interval(ratio)}"


def format_interval(ratio: Interval) -> str:
    """Write the ends of a ratio's interval in brackets, leaving out one that is open."""
    if ratio.high == np.inf:
        return f"(at least {format_ratio(ratio.low)})"
    if ratio.low == 0:
        return f"(at most {format_ratio(ratio.high)})"
    return f"({format_ratio(ratio.low)} to {format_ratio(ratio.high)})"


def format_ratio(ratio: float) -> str:
    if ratio >= 10:
        return f"{ratio:,.0f}"
    if ratio >= 0.1:
        return f"{ratio:.2f}"
    return f"{ratio:.2g}"


def _tie_sizes(ours: Side, theirs: Side) -> list[int]:
    """Count the runs of both sides in each set of equally good ones."""
    needed = np.concatenate([ours.evaluations_needed, theirs.evaluations_needed]).clip(min=1)
    gaps = np.where(np.isinf(needed), np.concatenate([ours.gaps, theirs.gaps]), 0)
    return list(Counter(zip(needed.tolist(), gaps.tolist(), strict=True)).values())


def _pairwise_ratios(ours: Side, theirs: Side) -> Floats:
    """Return the ratio of evaluations for every pair of runs, with ours in the rows.

    If either run is unsolved, the ratio says only which is better: 0 for ours, infinity for
    theirs, and 1 for a tie.
    """
    our_evaluations = np.maximum(ours.evaluations_needed, 1)
    their_evaluations = np.maximum(theirs.evaluations_needed, 1)
    with np.errstate(invalid="ignore"):  # Two unsolved runs give infinity over infinity, or NaN.
        ratios = np.divide.outer(our_evaluations, their_evaluations)
    is_better = np.less.outer(ours.gaps, theirs.gaps)
    is_worse = np.greater.outer(ours.gaps, theirs.gaps)
    ratios_by_gap = np.select([is_better, is_worse], [0, np.inf], default=1)
    return np.where(np.isnan(ratios), ratios_by_gap, ratios)
