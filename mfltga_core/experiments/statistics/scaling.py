"""Measures how fast each algorithm's cost grows with the size of a problem.

At each size of a *series* (see `size_series.py`), the first half of the seeds chooses an
algorithm's best population, and the other half measures its *expected cost* there (see
`populations.py`). A line is then fitted to the logarithms of cost and size. Its *slope* is the
exponent of growth: with a slope of 2, twice the size costs four times as much.

Intervals cover the luck of the seeds, both in choosing a population and in measuring it. They do
not cover how other tasks of the same sizes would differ. They are too narrow where a run now and
then *stalls*, or ends unsolved, at many times the usual cost, because a few seeds often show no
stall.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.arrays import Floats
from mfltga_core.experiments.plan import Job, Plan
from mfltga_core.experiments.results import Results
from mfltga_core.experiments.statistics.populations import (
    NO_POPULATION,
    PopulationCurve,
    population_curves,
    settings_by_other_parameters,
    usable_seeds,
)
from mfltga_core.experiments.statistics.size_series import MIN_SIZES, size_series
from mfltga_core.experiments.statistics.verdict import Interval, Runs, Side, sides

_CONFIDENCE = 0.95
_REPEATED_CHOICES = 200
_MIN_SEEDS_FOR_INTERVAL = 3  # This counts the seeds that measure, not those that choose.


class Estimate(NamedTuple):
    """A figure, with each seed's share of its error.

    Runs with one seed may be alike at several sizes and for several algorithms. Adding their errors
    seed by seed, before squaring them, allows for that.
    """

    value: float
    errors: Floats  # One for each seed of the plan. Their squares add up to a variance.
    choice_variance: float  # The further variance that comes from the choice of populations.
    seeds: int  # How many seeds measured it.

    @property
    def interval(self) -> Interval | None:
        """Student's confidence interval, or None if there are too few seeds."""
        if self.seeds < _MIN_SEEDS_FOR_INTERVAL:
            return None
        t_score = stdtrit(self.seeds - 1, (1 + _CONFIDENCE) / 2)
        margin = float(t_score * np.sqrt(self.errors @ self.errors + self.choice_variance))
        return Interval(self.value, self.value - margin, self.value + margin)

    @property
    def text(self) -> str:
        """The figure with its interval, such as "1.52 (1.41 to 1.63)"."""
        if interval := self.interval:
            return f"{self.value:.2f} ({interval.low:.2f} to {interval.high:.2f})"
        return f"{self.value:.2f}"


def _weighted_sum(estimates: Sequence[Estimate], weights: Floats) -> Estimate:
    value = weights @ [estimate.value for estimate in estimates]
    errors = weights @ np.array([estimate.errors for estimate in estimates])
    choice_variance = weights**2 @ [estimate.choice_variance for estimate in estimates]
    seeds = min(estimate.seeds for estimate in estimates)
    return Estimate(float(value), errors, float(choice_variance), seeds)


class SizePoint(NamedTuple):
    """How one algorithm did at one size, with its best population."""

    size: int
    population: int  # It is `NO_POPULATION` for an algorithm that has none to set.
    ladder_end: str  # "smallest" or "largest" if that population was the best, and otherwise "".
    side: Side  # The runs that had no part in choosing the population.
    log_cost: Estimate | None  # The logarithm of the expected cost, or None if no run was solved.


@dataclass(frozen=True, eq=False)
class Growth:
    """One algorithm's costs over a series, and the line fitted to the sizes that it solved."""

    algorithm: str
    points: Sequence[SizePoint]  # From the smallest size.

    @property
    def label(self) -> str:
        return ALGORITHMS[self.algorithm].label

    @cached_property
    def log_costs(self) -> dict[int, Estimate]:
        """The logarithm of the expected cost at each size that was solved."""
        return {point.size: point.log_cost for point in self.points if point.log_cost}

    @cached_property
    def slope(self) -> Estimate | None:
        """The slope of the least-squares line, or None if too few sizes were solved."""
        if len(self.log_costs) < MIN_SIZES:
            return None
        log_sizes = np.log(list(self.log_costs))
        centred = log_sizes - log_sizes.mean()
        return _weighted_sum(list(self.log_costs.values()), centred / (centred @ centred))

    def fitted_costs(self) -> Floats:
        """Return the height of the fitted line at each size that was solved."""
        assert self.slope is not None
        log_sizes = np.log(list(self.log_costs))
        mean_log_cost = np.mean([estimate.value for estimate in self.log_costs.values()])
        return np.asarray(np.exp(mean_log_cost + self.slope.value * (log_sizes - log_sizes.mean())))

    def caveats(self, unit: str) -> list[str]:
        """Return sentences on the sizes at which the cost is unknown, or may be too high."""
        caveats = []
        if unsolved := [point for point in self.points if not point.log_cost]:
            effect = ", so its slope leaves that out and may be too low" if self.slope else ""
            caveats.append(f"{self.label} solved no run at {_sizes(unsolved)} {unit}{effect}.")
        if stalled := [point for point in self.points if point.log_cost and point.side.unsolved]:
            caveats.append(
                f"At {_sizes(stalled)} {unit}, {self.label}'s cost includes runs that stalled."
            )
        for end, beyond in (("smallest", "smaller"), ("largest", "larger")):
            if at_end := [each for each in self.points if each.log_cost and each.ladder_end == end]:
                caveats.append(
                    f"At {_sizes(at_end)} {unit}, {self.label}'s best population is the {end} "
                    f"tried, so a {beyond} one may cost less."
                )
        return caveats


def _sizes(points: Sequence[SizePoint]) -> str:
    """List the points' sizes, as in "20, 40 and 80"."""
    *others, last = (f"{point.size:,}" for point in points)
    return f"{', '.join(others)} and {last}" if others else last


@dataclass(frozen=True, eq=False)
class Scaling:
    """The growth of every algorithm over one series."""

    name: str
    unit: str  # What a size counts, such as "genes".
    growths: Sequence[Growth]  # It is empty until every size has been run with two seeds.
    is_final: bool  # Whether all the planned runs have ended.
    budget: int | None  # The evaluations that a run may spend, or None if the sizes differ in it.

    @property
    def sentence(self) -> str:
        """The whole finding as the user reads it."""
        if not self.growths:
            return f"{self.name}: a slope needs finished runs with two seeds at every size."
        points = self.growths[0].points
        heading = f"{self.name}, {points[0].size:,} to {points[-1].size:,} {self.unit}"
        so_far = "" if self.is_final else " so far"
        if slopes := [f"{each.slope.text} for {each.label}" for each in self.growths if each.slope]:
            finding = (
                f"at the best population for each size, the slope of expected cost{so_far} is "
                f"{' and '.join(slopes)}"
            )
        else:
            finding = f"too few sizes were solved{so_far} to fit a slope"
        caveats = [caveat for growth in self.growths for caveat in growth.caveats(self.unit)]
        return " ".join([f"{heading}: {finding}.", *self._comparisons(), *caveats])

    def _comparisons(self) -> list[str]:
        """Compare the first algorithm's slope with each other that is fitted to the same sizes.

        One stalled run can tilt a line, so a difference counts as clear only if there was none.
        """
        ours, *rivals = self.growths
        # Testing again after every seed would give many chances of a false claim.
        if not self.is_final or not ours.slope:
            return []
        sentences = []
        for rival in rivals:
            if not rival.slope or rival.log_costs.keys() != ours.log_costs.keys():
                continue
            difference = _weighted_sum([ours.slope, rival.slope], np.array([1, -1])).interval
            if difference is None:
                continue
            has_stalls = any(point.side.unsolved for point in (*ours.points, *rival.points))
            if not has_stalls and (difference.low > 0 or difference.high < 0):
                pace = "faster" if difference.low > 0 else "more slowly"
                sentences.append(f"{ours.label}'s cost grows {pace} than {rival.label}'s.")
            else:
                pair = "The two slopes" if len(rivals) == 1 else f"{ours.label} and {rival.label}"
                sentences.append(f"{pair} do not clearly differ.")
        return sentences


def scaling_sentences(results: Results) -> list[str]:
    """Return a finding for each series that has results. Most plans have no series."""
    return [scaling.sentence for scaling in scalings(results) if scaling.growths]


def scalings(results: Results) -> list[Scaling]:
    """Measure each series of a plan that sweeps the population, at each value of other sweeps."""
    plan = results.plan
    has_population = any(ALGORITHMS[name].takes("population") for name in plan.algorithms)
    if "population" not in plan.swept or not has_population:
        return []
    is_final = len(results.records) == plan.size
    found = []
    for series in size_series(results):
        for label, ladder in settings_by_other_parameters(plan).items():
            points_by_size = [
                _points(results, size, group, ladder) for size, group in series.groups.items()
            ]
            growths = [
                Growth(algorithm, [points[algorithm] for points in points_by_size])
                for algorithm in (plan.algorithms if all(points_by_size) else ())
            ]
            budgets = {
                plan.spec(Job(group, min(ladder.values()), plan.algorithms[0], plan.seed)).budget
                for group in series.groups.values()
            }
            common_budget = budgets.pop() if len(budgets) == 1 else None
            name = f"{series.name}, {label}" if label else series.name
            found.append(Scaling(name, series.unit, growths, is_final, common_budget))
    return found


def _points(
    results: Results, size: int, group: int, ladder: Mapping[int, int]
) -> dict[str, SizePoint]:
    """Return each algorithm's point for one group, or nothing if fewer than two seeds are done.

    `ladder` maps each population to the index of its setting in the plan.
    """
    plan = results.plan
    only_setting = {NO_POPULATION: min(ladder.values())}
    jobs = {
        (algorithm, population): Job(group, setting, algorithm, plan.seed)
        for algorithm in plan.algorithms
        for population, setting in (
            ladder if ALGORITHMS[algorithm].takes("population") else only_setting
        ).items()
    }
    seeds, _ = usable_seeds(results, list(jobs.values()))
    choosing_count = len(seeds) // 2
    if not choosing_count:
        return {}
    runs: dict[str, dict[int, Runs]] = defaultdict(dict)
    for (algorithm, population), job in jobs.items():
        records = [results.records[job._replace(seed=seed)] for seed in seeds]
        runs[algorithm][population] = [record.tasks for record in records]

    facts = results.facts(group)
    ladder_ends = {min(ladder): "smallest", max(ladder): "largest"}
    points = {}
    whole_curves = {curve.name: curve for curve in population_curves(runs, facts, len(seeds))}
    for curve in population_curves(runs, facts, choosing_count):
        (side,) = sides({curve.name: runs[curve.name][curve.best][choosing_count:]}, facts)
        choice_variance = _choice_variance(whole_curves[curve.name], curve.best, choosing_count)
        log_cost = _log_cost(side, seeds[choosing_count:], plan, choice_variance)
        ladder_end = ladder_ends.get(curve.best, "")
        points[curve.name] = SizePoint(size, curve.best, ladder_end, side, log_cost)
    return points


def _choice_variance(curve: PopulationCurve, chosen: int, choosing_count: int) -> float:
    """Return the mean square by which the logarithm of the cost would move with another choice.

    A population that is too small can win on a few seeds and stall on the rest. So the choice is
    made again and again, with seeds drawn from all of those in `curve`.
    """
    spent = np.array([side.spent.clip(min=1) for side in curve.sides.values()])
    is_solved = np.isfinite([side.evaluations_needed for side in curve.sides.values()])
    log_costs = np.log(spent.sum(axis=1) / is_solved.sum(axis=1).clip(min=1))
    draws = np.random.default_rng(0).integers(curve.seeds, size=(_REPEATED_CHOICES, choosing_count))
    successes_per_evaluation = is_solved[:, draws].sum(axis=2) / spent[:, draws].sum(axis=2)
    other_choices = successes_per_evaluation.argmax(axis=0)
    shifts = log_costs[other_choices] - log_costs[list(curve.sides).index(chosen)]
    return float(np.mean(shifts**2))


def _log_cost(
    side: Side, seeds: Sequence[int], plan: Plan, choice_variance: float
) -> Estimate | None:
    """Estimate the logarithm of a side's expected cost, whose runs have these seeds.

    The errors come from the delta method: a run raises the logarithm by its share of all that was
    spent, and lowers it by its share of the successes.
    """
    is_solved = np.isfinite(side.evaluations_needed)
    if not is_solved.any():
        return None
    count = len(is_solved)
    spent = side.spent.clip(min=1)
    influences = spent / spent.sum() - is_solved / is_solved.sum()
    bessel_correction = np.sqrt(count / max(count - 1, 1))
    errors = np.zeros(plan.runs)
    errors[np.array(seeds[:count]) - plan.seed] = influences * bessel_correction
    return Estimate(float(np.log(max(side.expected_cost, 1))), errors, choice_variance, count)
