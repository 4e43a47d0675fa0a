"""Each scenario on 100 seeds that the Explorer does not use, and how often a verdict is false."""

from __future__ import annotations

import argparse

from benchmarks.report import print_header, print_row, verdict
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.roles import spec_of
from mfltga_core.experiments.live.study import SEEDS
from mfltga_core.experiments.plan import PARAMETERS, Plan
from mfltga_core.experiments.runner import Experiment
from mfltga_core.experiments.scenarios import SCENARIOS
from mfltga_core.experiments.statistics.verdict import Verdict, sides
from mfltga_core.files.catalogue import find_problem

FIRST_SEED, RUNS, TRIALS = 1001, 100, 200
STEPS = {
    "MT over ST": ("mt", "st"),
    "Half over ST": ("half", "st"),
    "Transfer on over off": ("mt", "no-transfer"),
}
# What each is there to teach: one run against another, and the sign of the difference.
LESSONS = {
    "related": {("mt", "st"): 1, ("mt", "no-transfer"): 1},
    "unrelated": {("mt", "st"): -1},
    "twins": {("mt", "st"): 1, ("mt", "no-transfer"): 1},
    "conflict": {("mt", "st"): -1},
    "generous": {("mt", "st"): 1, ("half", "st"): 1},
    "mixed": {("mt", "st"): -1},
    "dial": {("mt", "st"): 1},
    "glass": {("mt", "st"): 1},
    "tree": {("mt", "random"): 1},
}


def outcomes(spec: RunSpec, runs: int):
    parameters = spec.model_dump(include=set(PARAMETERS), exclude_defaults=True)
    plan = Plan.checked(
        tasks=[spec.tasks],
        algorithms=[spec.algorithm],
        runs=runs,
        seed=FIRST_SEED,
        parameters=parameters,
    )
    results = Experiment(plan, find_problem).run()
    return [record.tasks for record in results.records.values()], results.facts(0)


def cell(found: Verdict) -> str:
    if found.ratio:
        return f"{found.ratio.estimate:.2f} {found.ratio_interval_text}"
    return f"ahead {found.chance.estimate:.0%} of the time"


def lessons():
    print_header("Scenario", *STEPS)
    for name, scenario in SCENARIOS.items():
        pairs = {*STEPS.values(), *LESSONS[name]}
        runs = {}
        for role in sorted({role for pair in pairs for role in pair}):
            runs[role], facts = outcomes(spec_of(role, scenario.spec), RUNS)
        found = {
            pair: Verdict.of(*sides({r: runs[r] for r in pair}, facts), RUNS, scenario.spec.budget)
            for pair in pairs
        }
        print_row(scenario.title, *(cell(found[pair]) for pair in STEPS.values()))
        for pair, sign in LESSONS[name].items():
            claim = f"{name}: {pair[0]} {'beats' if sign > 0 else 'loses to'} {pair[1]}"
            yield claim, cell(found[pair]), found[pair].sign == sign


def false_claims(task: str, population: int, budget: int):
    """MF-LTGA against itself, with a look after every seed."""
    spec = RunSpec(tasks=(task, task), population=population, budget=budget)
    runs, facts = outcomes(spec, 2 * SEEDS * TRIALS)
    claims = 0
    for trial in range(0, len(runs), 2 * SEEDS):
        looks = (
            sides({"one": runs[trial:][:n], "other": runs[trial + SEEDS :][:n]}, facts)
            for n in range(1, SEEDS + 1)
        )
        claims += any(Verdict.of(*look, SEEDS, budget).sign for look in looks)
    # 16 is the most that a true rate of 5% gives, 39 times in 40.
    return f"{task} against itself: about 5%", f"{claims} of {TRIALS}", claims <= 16


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    targets = list(lessons())
    targets += [false_claims("trap:k=3,m=5", 30, 8000), false_claims("slide-18", 10, 1500)]
    return verdict(targets)


if __name__ == "__main__":
    raise SystemExit(main())
