"""The plans that repeat the experiments of the MF-LTGA paper, and our stored results of them.

A `Plan` says which algorithms to run on which pairs of tasks, and with how many seeds (`runs`).
The paper's section 5 has two *parts*. "traps" uses trap functions, which are strings of m blocks
of k bits. "cluspt" uses instances of the clustered shortest-path tree problem (CluSPT). We may not
ship those instances, so users import them: `imported` is the names of those that a user has.
A *budget* is the number of evaluations (scorings of a candidate solution) that a run may spend.
"""

from __future__ import annotations

import functools
import gzip
from collections.abc import Collection
from importlib.resources import files
from typing import Any, Literal

from mfltga_core.experiments.paper.published_tables import (
    PublishedAlgorithm,
    published_cluspt,
    published_traps,
)
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.results import Results, parse_results

Part = Literal["traps", "cluspt"]

CLUSPT_ALGORITHMS: tuple[PublishedAlgorithm, ...] = ("mfltga", "ltga", "c-mfea", "e-mfea")
# The pairs of instances whose convergence the paper draws in its Figures 6 and 7.
FIGURE_PAIRS = (
    ("10eil51", "10eil76"),
    ("10i60-21", "10i65-21"),
    ("4berlin52-2x2", "4eil51-2x2"),
)
# Instances that come with this package, for a user who has imported none of the paper's pairs.
SAMPLE_PAIRS = (
    ("kmeans-50", "kmeans-100"),
    ("separated-60", "separated-120"),
    ("grid-50", "grid-100"),
)

# These four are the paper's own settings.
BUDGET = 1_000_000
_TRAP_RUNS = 10
_CLUSPT_RUNS = 30
_CLUSPT_POPULATION = 100

_CONTROL_RUNS = 10


def traps_plan(runs: int | None = None) -> Plan:
    """Return the plan that pairs each of the paper's traps with a copy of itself.

    The budget is doubled, so that each copy has as much as the paper gave to one trap alone.
    """
    tasks = [
        {"names": [f"trap:k={row.k},m={row.m}"] * 2, "population": row.population}
        for row in published_traps("ltga")
    ]
    return Plan.checked(tasks=tasks, runs=runs or _TRAP_RUNS, parameters={"budget": 2 * BUDGET})


def table_pairs() -> list[tuple[str, str]]:
    """Pair the instances two by two in the order of the paper's tables, which name no pairs."""
    names = [row.instance for row in published_cluspt("mfltga")]
    return list(zip(names[::2], names[1::2], strict=True))


def pairs_among(names: Collection[str]) -> list[tuple[str, str]]:
    """Return those pairs of the paper's tables and figures whose instances are both in `names`."""
    distinct_pairs = dict.fromkeys([*table_pairs(), *FIGURE_PAIRS])
    return [pair for pair in distinct_pairs if all(name in names for name in pair)]


def cluspt_plan(imported: Collection[str], runs: int | None = None) -> Plan:
    """Return the plan for the paper's pairs that are imported, or for our samples if none is."""
    return Plan.checked(
        tasks=pairs_among(imported) or SAMPLE_PAIRS,
        algorithms=CLUSPT_ALGORITHMS,
        runs=runs or _CLUSPT_RUNS,
        parameters={"population": _CLUSPT_POPULATION, "budget": BUDGET},
    )


def control_plans(imported: Collection[str]) -> dict[str, Plan]:
    """Return the plans of two control experiments on CluSPT, which the paper did not run.

    MF-LTGA shares one population between two tasks, and lets genes pass between them (transfer).
    Both controls give a task the same half of a population, but no transfer. "half" is the
    single-task algorithm with half the population, and "no-transfer" is MF-LTGA with transfer off.
    """
    available = pairs_among(imported)
    tasks = [pair for pair in table_pairs() if pair in available]

    def control(algorithm: str, **changes: int) -> Plan:
        parameters = {"budget": BUDGET, **changes}
        return Plan.checked(
            tasks=tasks, algorithms=[algorithm], runs=_CONTROL_RUNS, parameters=parameters
        )

    return {
        "half": control("ltga", population=_CLUSPT_POPULATION // 2),
        "no-transfer": control("mfltga", transfer=0),
    }


def missing_instances_note(imported: Collection[str]) -> str:
    """Return a note on what cannot be run for want of instances, or "" if all are imported."""
    if not pairs_among(imported):
        return (
            "The paper's instances are not imported, so CluSPT runs on our samples. Download "
            "doi:10.17632/b4gcgybvt6 and give it to mfltga import."
        )
    needed = [name for pair in table_pairs() for name in pair]
    missing = sum(name not in imported for name in needed)
    if not missing:
        return ""
    return (
        f"{missing} of the paper's {len(needed)} instances are not imported, "
        "so their pairs are left out."
    )


def part_of(results: Results) -> Part | None:
    """Return the part of the paper that these results repeat, with whatever seeds, or None.

    Results on our sample instances repeat nothing, since the paper has no figures for them.
    """
    names = {name for group in results.plan.tasks for name in group.names}
    given = _without_seeds(results.plan)
    if given == _without_seeds(traps_plan(runs=1)):
        return "traps"
    if pairs_among(names) and given == _without_seeds(cluspt_plan(names, runs=1)):
        return "cluspt"
    return None


def _without_seeds(plan: Plan) -> dict[str, Any]:
    return plan.model_dump(exclude={"runs", "seed"})


@functools.cache
def our_results(name: str) -> Results:
    """Load the results that ship with this package. `name` is that of a part or of a control."""
    file = files("mfltga_core.experiments.paper").joinpath("reproduced", f"{name}.jsonl.gz")
    return parse_results(gzip.decompress(file.read_bytes()), name)
