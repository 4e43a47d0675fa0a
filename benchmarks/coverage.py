"""How often a verdict's two intervals hold the true ratio, and how often a verdict is false.

The runs are drawn from known distributions. Given the results file of an experiment with two
algorithms and many seeds, it also draws samples from those real runs.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.report import print_header, print_row, verdict
from mfltga_core.base.arrays import Floats
from mfltga_core.experiments.live.study import SEEDS
from mfltga_core.experiments.results import read_results
from mfltga_core.experiments.statistics.findings import verdicts
from mfltga_core.experiments.statistics.verdict import Side, Verdict

TRIALS = 1000
BUDGET = 1_000_000
RUNS_FOR_TRUTH = 1_000_000

# It draws the evaluations that so many runs need. A run that needs more than the budget stalls.
Distribution = Callable[[np.random.Generator, int], Floats]


def lognormal(median: float, sigma: float, stalls: float = 0) -> Distribution:
    def draw(random: np.random.Generator, runs: int) -> Floats:
        needed = random.lognormal(np.log(median), sigma, runs)
        return np.where(random.random(runs) < stalls, np.inf, needed)

    return draw


def pareto(least: float, shape: float) -> Distribution:
    return lambda random, runs: least * (1 + random.pareto(shape, runs))


def weibull(scale: float, shape: float, stalls: float) -> Distribution:
    def draw(random: np.random.Generator, runs: int) -> Floats:
        needed = scale * random.weibull(shape, runs)
        return np.where(random.random(runs) < stalls, np.inf, needed)

    return draw


def one_of(*values: float) -> Distribution:
    return lambda random, runs: random.choice(values, runs)


PAIRS = {
    "Light tails, no stalls": (lognormal(140_000, 0.4), lognormal(200_000, 0.4)),
    "Heavy lognormal tails": (lognormal(30_000, 1.5), lognormal(50_000, 1.5)),
    "Pareto tails": (pareto(30_000, 1.2), pareto(40_000, 1.5)),
    "Unequal spreads": (lognormal(100_000, 1.2), lognormal(100_000, 0.3)),
    "A tenth of ours stall": (lognormal(100_000, 0.5, 0.1), lognormal(150_000, 0.5)),
    "A tenth of both stall": (lognormal(100_000, 0.5, 0.1), lognormal(150_000, 0.5, 0.1)),
    "A tenth of ours stall, the rest quick": (lognormal(5000, 0.5, 0.1), lognormal(8000, 0.5)),
    "A tenth of both stall, heavy tails": (
        lognormal(30_000, 1.2, 0.1),
        lognormal(50_000, 1.2, 0.1),
    ),
    "A twentieth of ours stall": (lognormal(50_000, 0.5, 0.05), lognormal(80_000, 0.5)),
    "A third of ours stall": (lognormal(100_000, 0.7, 0.33), lognormal(200_000, 0.7, 0.1)),
    # The interval's method was chosen on the pairs above, without these.
    "Weibull, a tenth of theirs stall": (weibull(40_000, 2, 0), weibull(20_000, 2, 0.1)),
    "Exponential, a tenth of both stall": (weibull(60_000, 1, 0.1), weibull(90_000, 1, 0.1)),
    "Heavy Weibull, a tenth of ours stall": (weibull(30_000, 0.6, 0.1), weibull(50_000, 0.6, 0)),
}
EQUALS = {
    "No stalls": lognormal(100_000, 0.5),
    "Heavy tails, a tenth stall": lognormal(50_000, 1.5, 0.1),
    "Most stall, all tied": lognormal(100_000, 0.5, 0.8),
    "Solved at once or never": one_of(1000, np.inf),
    "Four possible results": one_of(1000, 2000, 3000, np.inf),
}


def side_of(needed: Floats, budget: int = BUDGET) -> Side:
    """Make a side whose stalled runs all spend the budget and end equally far from the optimum."""
    needed = np.where(needed > budget, np.inf, needed)
    return Side("", needed, np.isinf(needed).astype(float), needed.clip(max=budget))


def coverage(
    ours: Distribution, theirs: Distribution, trials: int, budget: int = BUDGET
) -> tuple[float, float]:
    """Return the shares of the typical and of the expected intervals that hold the true ratio."""
    random = np.random.default_rng(1)

    def draw_sides(runs: int) -> tuple[Side, Side]:
        return side_of(ours(random, runs), budget), side_of(theirs(random, runs), budget)

    all_ours, all_theirs = draw_sides(RUNS_FOR_TRUTH)
    with np.errstate(invalid="ignore"):  # Two stalled runs give NaN, and count as a tie.
        ratios = all_ours.evaluations_needed / all_theirs.evaluations_needed
    true_typical = np.median(np.where(np.isnan(ratios), 1, ratios))
    true_expected = all_ours.expected_cost / all_theirs.expected_cost

    found = [Verdict.of(*draw_sides(SEEDS), SEEDS, budget) for _ in range(trials)]
    typical = [each.ratio for each in found if each.ratio]
    expected = [each.expected_ratio for each in found if each.expected_ratio]
    return (
        float(np.mean([low <= true_typical <= high for _, low, high in typical])),
        float(np.mean([low <= true_expected <= high for _, low, high in expected])),
    )


def false_verdicts(both: Distribution, trials: int) -> float:
    """Return how often one of two equal sides is called better, with a look after every seed."""
    random = np.random.default_rng(2)
    claims = 0
    for _ in range(trials):
        ours, theirs = both(random, SEEDS), both(random, SEEDS)
        looks = ((side_of(ours[:seeds]), side_of(theirs[:seeds])) for seeds in range(1, SEEDS + 1))
        claims += any(Verdict.of(*look, SEEDS, BUDGET).sign for look in looks)
    return claims / trials


def coverage_on_real_runs(path: Path) -> tuple[float, float]:
    """Take the runs of a file's first pair and setting as the truth, and draw samples of them."""
    whole = next(verdicts(read_results(path), group=0, setting=0))
    ours, theirs = (one_of(*side.evaluations_needed) for side in (whole.ours, whole.theirs))
    return coverage(ours, theirs, TRIALS, whole.budget or BUDGET)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="?", type=Path, help="an experiment's results.jsonl")
    results_file = parser.parse_args().results
    shares = {name: coverage(*pair, TRIALS) for name, pair in PAIRS.items()}
    if results_file:
        shares["Real runs"] = coverage_on_real_runs(results_file)
    print_header("Runs", "Typical ratio covered", "Expected ratio covered")
    for name, both in shares.items():
        print_row(name, *(f"{share:.1%}" for share in both))
    print_header("Two equal sides", "False verdicts")
    rates = [false_verdicts(both, TRIALS) for both in EQUALS.values()]
    for name, rate in zip(EQUALS, rates, strict=True):
        print_row(name, f"{rate:.1%}")
    lowest = min(map(min, shares.values()))
    return verdict(
        [
            ("The 96% intervals cover at least 92%", f"{lowest:.1%}", lowest >= 0.92),
            ("At most 6% of verdicts are false", f"{max(rates):.1%}", max(rates) <= 0.06),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(main())
