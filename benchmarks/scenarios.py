"""Measures whether multitasking (MT) beats single-tasking (ST) in each of the app's scenarios.

The first table gives MT's cost over ST's in three ways: in a typical run, as expected cost, which
counts the unsolved runs too, and as expected cost with each side at its best population. The
controls then show where a difference comes from, and a last check counts false verdicts. The app
uses none of these seeds unless it is told to. docs/results.md explains the figures.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path

from benchmarks.report import print_header, print_row, verdict
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.live.roles import Role, spec_of
from mfltga_core.experiments.live.study import SEEDS
from mfltga_core.experiments.plan import PARAMETERS, Plan
from mfltga_core.experiments.runner import Experiment
from mfltga_core.experiments.scenarios import SCENARIOS
from mfltga_core.experiments.statistics.populations import PopulationCurve, population_curves
from mfltga_core.experiments.statistics.verdict import Interval, Runs, Verdict, format_ratio, sides
from mfltga_core.files.catalogue import find_problem

POPULATIONS = (70, 100, 140, 200, 280, 400)
CHOOSING_SEEDS = range(7001, 7021)  # These serve only to choose each side's best population.
JUDGING_SEEDS = range(7021, 7121)
CONTROL_SEEDS = range(1001, 1101)
TRIALS = 200  # This many verdicts are given on an algorithm against itself.
MOST_FALSE_VERDICTS = 16  # A true rate of 5% gives at most this many, 39 times in 40.

# A contest sets the run with one role against the run with another (see `live/roles.py`).
MT_AGAINST_ST = (Role.MT, Role.ST)
CONTROLS = {"Half over ST": ("half", Role.ST), "Transfer on over off": (Role.MT, "no-transfer")}
# What the scenarios are there to teach. In these, MT wins (1) or loses (-1) a typical run.
TYPICAL_SIGNS = {
    "related": 1,
    "unrelated": -1,
    "twins": 1,
    "conflict": -1,
    "generous": 1,
    "mixed": -1,
    "dial": 1,
    "glass": 1,
}
# In these contests, the first role beats the second.
CONTROL_WINS = {
    "related": (Role.MT, "no-transfer"),
    "twins": (Role.MT, "no-transfer"),
    "generous": ("half", Role.ST),
    "tree": (Role.MT, "random"),
}

Target = tuple[str, str, bool]  # A claim, what was measured, and whether the claim holds.


def run_all(specs: Iterable[RunSpec], seeds: range, folder: Path | None) -> dict[RunSpec, Runs]:
    """Run each distinct spec with every seed. Runs that `folder` holds already are not repeated."""
    distinct_specs = list(dict.fromkeys(specs))
    runs: dict[RunSpec, Runs] = {}
    for algorithm in dict.fromkeys(spec.algorithm for spec in distinct_specs):
        own_specs = [spec for spec in distinct_specs if spec.algorithm == algorithm]
        groups = [
            {
                "names": spec.tasks,
                "parameters": spec.model_dump(include=set(PARAMETERS), exclude_defaults=True),
            }
            for spec in own_specs
        ]
        plan = Plan.checked(tasks=groups, algorithms=[algorithm], runs=len(seeds), seed=seeds[0])
        out = folder / f"{algorithm}-{seeds[0]}-{seeds[-1]}" if folder else None
        records = Experiment(plan, find_problem).run(out).records
        for group, spec in enumerate(own_specs):
            runs[spec] = [record.tasks for job, record in records.items() if job.group == group]
    return runs


def facts_of(spec: RunSpec) -> list[TaskFacts]:
    return [TaskFacts.of(find_problem(name)) for name in spec.tasks]


def specs_in(contest: Iterable[str], scenario_name: str) -> list[RunSpec]:
    return [spec_of(role, SCENARIOS[scenario_name].spec) for role in contest]


def judge(ours: RunSpec, theirs: RunSpec, runs: dict[RunSpec, Runs]) -> Verdict:
    both = sides({"ours": runs[ours], "theirs": runs[theirs]}, facts_of(ours))
    return Verdict.of(*both, len(runs[ours]), ours.budget)


def interval_cell(interval: Interval | None) -> str:
    if interval is None:
        return "no run solved"
    estimate, low, high = map(format_ratio, interval)
    return f"{estimate} ({low} to {high})"


def typical_cell(found: Verdict) -> str:
    if found.ratio:
        return f"{found.ratio.estimate:.2f} {found.ratio_interval_text}"
    return f"ahead {found.chance.estimate:.0%} of the time"


def curves_by_spec(specs: list[RunSpec], folder: Path | None) -> dict[RunSpec, PopulationCurve]:
    """Run each spec at all the populations, on the seeds that choose its best."""
    resized = [spec.changed(population=size) for spec in specs for size in POPULATIONS]
    runs = run_all(resized, CHOOSING_SEEDS, folder)
    curves = {}
    for spec in specs:
        by_population = {size: runs[spec.changed(population=size)] for size in POPULATIONS}
        (curves[spec],) = population_curves(
            {spec.algorithm: by_population}, facts_of(spec), len(CHOOSING_SEEDS)
        )
    return curves


def compare_costs(folder: Path | None) -> Iterator[Target]:
    """Print MT's cost over ST's by the three measures, and then the settings behind them."""
    specs = [spec for name in SCENARIOS for spec in specs_in(MT_AGAINST_ST, name)]
    curves = curves_by_spec(specs, folder)
    best_specs = {spec: spec.changed(population=curves[spec].best) for spec in specs}
    runs = run_all([*specs, *best_specs.values()], JUDGING_SEEDS, folder)

    details = []
    print_header("Scenario", "Typical", "Expected", "Expected, each at its best population")
    for name, scenario in SCENARIOS.items():
        mt, st = specs_in(MT_AGAINST_ST, name)
        as_set = judge(mt, st, runs)
        at_best = judge(best_specs[mt], best_specs[st], runs)
        typical = typical_cell(as_set)
        expected = [interval_cell(found.expected_ratio) for found in (as_set, at_best)]
        print_row(scenario.title, typical, *expected)
        unsolved = [f"{each.ours.unsolved}, {each.theirs.unsolved}" for each in (as_set, at_best)]
        best = f"{curves[mt].best}, {curves[st].best}"
        details.append([scenario.title, mt.population, unsolved[0], best, unsolved[1]])
        if sign := TYPICAL_SIGNS.get(name):
            claim = f"{name}: MT typically {'beats' if sign > 0 else 'loses to'} ST"
            yield claim, typical, as_set.typical_sign == sign

    print_header("Scenario", "Population", "Unsolved (MT, ST)", "Best (MT, ST)", "Unsolved at best")
    for row in details:
        print_row(*row)


def compare_controls() -> Iterator[Target]:
    print_header("Scenario", *CONTROLS)
    for name, scenario in SCENARIOS.items():
        win = CONTROL_WINS.get(name)
        contests = {*CONTROLS.values(), win} - {None}
        specs = [spec for contest in contests for spec in specs_in(contest, name)]
        runs = run_all(specs, CONTROL_SEEDS, None)
        found = {contest: judge(*specs_in(contest, name), runs) for contest in contests}
        print_row(scenario.title, *(typical_cell(found[each]) for each in CONTROLS.values()))
        if win:
            yield f"{name}: {win[0]} beats {win[1]}", typical_cell(found[win]), found[win].sign == 1


def false_claims(task: str, population: int, budget: int) -> Target:
    """Count the verdicts that MF-LTGA gets against itself, with a look after every seed."""
    spec = RunSpec(tasks=(task, task), population=population, budget=budget)
    first_seed = CONTROL_SEEDS[0]
    runs = run_all([spec], range(first_seed, first_seed + 2 * SEEDS * TRIALS), None)[spec]
    facts = facts_of(spec)
    claims = 0
    for trial in range(0, len(runs), 2 * SEEDS):
        looks = (
            sides({"one": runs[trial:][:n], "other": runs[trial + SEEDS :][:n]}, facts)
            for n in range(1, SEEDS + 1)
        )
        claims += any(Verdict.of(*look, SEEDS, budget).sign for look in looks)
    is_rare = claims <= MOST_FALSE_VERDICTS
    return f"{task} against itself: about 5%", f"{claims} of {TRIALS}", is_rare


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="where to keep the runs of MT and ST, to reuse them"
    )
    parser.add_argument(
        "--costs-only", action="store_true", help="skip the controls and the false verdicts"
    )
    arguments = parser.parse_args()
    try:
        targets = list(compare_costs(arguments.folder))
    except InputError as error:
        parser.error(str(error))
    if not arguments.costs_only:
        targets += compare_controls()
        targets += [false_claims("trap:k=3,m=5", 30, 8000), false_claims("slide-18", 10, 1500)]
    return verdict(targets)


if __name__ == "__main__":
    raise SystemExit(main())
