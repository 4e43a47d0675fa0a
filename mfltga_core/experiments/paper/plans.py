"""The plans that repeat section 5 of the paper, and our results from them."""

from __future__ import annotations

import functools
import gzip
from collections.abc import Collection
from importlib.resources import files
from typing import Literal

from mfltga_core.experiments.paper.published_tables import (
    PublishedAlgorithm,
    published_cluspt,
    published_traps,
)
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.results import Results, parse_results

Part = Literal["traps", "cluspt"]

CLUSPT_ALGORITHMS: tuple[PublishedAlgorithm, ...] = ("mfltga", "ltga", "c-mfea", "e-mfea")
FIGURE_PAIRS = (
    ("10eil51", "10eil76"),
    ("10i60-21", "10i65-21"),
    ("4berlin52-2x2", "4eil51-2x2"),
)
SAMPLE_PAIRS = (
    ("kmeans-50", "kmeans-100"),
    ("separated-60", "separated-120"),
    ("grid-50", "grid-100"),
)
BUDGET = 1_000_000


def traps_plan(runs: int | None = None) -> Plan:
    """Two copies of each trap. Each copy gets the paper's whole budget, as LTGA alone had."""
    tasks = [
        {"names": [f"trap:k={row.k},m={row.m}"] * 2, "population": row.population}
        for row in published_traps("ltga")
    ]
    return Plan.checked(tasks=tasks, runs=runs or 10, parameters={"budget": 2 * BUDGET})


def table_pairs() -> list[tuple[str, str]]:
    """The paper does not name its pairs, so the instances go two by two in its tables' order."""
    names = [row.instance for row in published_cluspt("mfltga")]
    return list(zip(names[::2], names[1::2], strict=True))


def pairs_among(names: Collection[str]) -> list[tuple[str, str]]:
    pairs = dict.fromkeys([*table_pairs(), *FIGURE_PAIRS])
    return [pair for pair in pairs if all(name in names for name in pair)]


def cluspt_plan(imported: Collection[str], runs: int | None = None) -> Plan:
    """The pairs that the user has imported or, if there are none, our samples."""
    return Plan.checked(
        tasks=pairs_among(imported) or SAMPLE_PAIRS,
        algorithms=CLUSPT_ALGORITHMS,
        runs=runs or 30,
        parameters={"population": 100, "budget": BUDGET},
    )


def control_plans(imported: Collection[str]) -> dict[str, Plan]:
    """What the paper did not run: each task has half the population, but there is no transfer."""
    tasks = [pair for pair in table_pairs() if pair in pairs_among(imported)]
    changes = {"half": ("ltga", {"population": 50}), "no-transfer": ("mfltga", {"transfer": 0})}
    return {
        role: Plan.checked(
            tasks=tasks, algorithms=[name], runs=10, parameters={"budget": BUDGET, **parameters}
        )
        for role, (name, parameters) in changes.items()
    }


def missing_instances(imported: Collection[str]) -> str:
    needed = [name for pair in table_pairs() for name in pair]
    missing = sum(name not in imported for name in needed)
    if not pairs_among(imported):
        return (
            "The paper's instances are not imported, so CluSPT runs on our samples. Download "
            "doi:10.17632/b4gcgybvt6 and give it to mfltga import."
        )
    note = f"{missing} of the paper's {len(needed)} instances are not imported"
    return f"{note}, so their pairs are left out." if missing else ""


def part_of(results: Results) -> Part | None:
    """Which of the paper's experiments these results repeat, with any number of seeds."""
    plan = results.plan
    names = {name for group in plan.tasks for name in group.names}
    plans: dict[Part, Plan] = {"traps": traps_plan(1), "cluspt": cluspt_plan(names, 1)}
    unseeded = plan.model_dump(exclude={"runs", "seed"})
    same = (k for k, p in plans.items() if p.model_dump(exclude={"runs", "seed"}) == unseeded)
    part = next(same, None)
    return None if part == "cluspt" and not pairs_among(names) else part


@functools.cache
def our_results(part: str) -> Results:
    """Of a part, or of a control."""
    packed = files("mfltga_core.experiments.paper").joinpath("reproduced", f"{part}.jsonl.gz")
    return parse_results(gzip.decompress(packed.read_bytes()), part)
