"""The ready-made experiments that the app's Experiments page offers.

Each asks one question about multitasking, which is solving several tasks with one population.
*Transfer* is the passing of genes from one task's solutions to another's. docs/problems.md
describes the tasks, such as traps and NK landscapes, and docs/algorithm.md the algorithms and
their linkage trees. Most of the pairs of tasks are taken by name from `scenarios.py`.
"""

from typing import Any, NamedTuple

from mfltga_core.experiments.live.study import SEEDS
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.scenarios import SCENARIOS
from mfltga_core.problems.register import Variant


class ReadyPlan(NamedTuple):
    """A plan, with the title and the question that the page shows for it."""

    title: str
    question: str
    plan: Plan


def _plan_of_scenarios(*scenarios: str, **fields: Any) -> Plan:
    """Return a plan for the tasks of the named scenarios. `fields` are the plan's other fields."""
    tasks = [SCENARIOS[name].spec.tasks for name in scenarios]
    return Plan.checked(tasks=tasks, runs=SEEDS, **fields)


def variants_of(base: str, count: int, change: float) -> list[str]:
    """Name `count` related tasks. Each is the task `base` with the share `change` drawn again."""
    return [Variant(base, seed, change).key for seed in range(1, count + 1)]


def _twin_traps(blocks: int) -> list[str]:
    return [f"trap:k=5,m={blocks}"] * 2


def _related_glasses(side: int) -> list[str]:
    glass = f"glass:side={side},seed=1"
    return [glass, Variant(glass, 1, 0.05).key]


_TRAP = SCENARIOS["dial"].spec.tasks[0]
READY_PLANS = {
    "map": ReadyPlan(
        "The map",
        "Where does multitasking pay, as two traps grow apart and the population grows?",
        Plan.checked(
            tasks=[[_TRAP, Variant(_TRAP, 1, change).key] for change in (0, 0.1, 0.3, 0.5, 1)],
            runs=SEEDS,
            parameters={"population": [70, 100, 140, 200, 400]},
        ),
    ),
    "scaling": ReadyPlan(
        "Scaling",
        "How fast does the cost grow with the size of traps and spin glasses, at best populations?",
        Plan.checked(
            tasks=[*map(_twin_traps, (4, 8, 16, 32)), *map(_related_glasses, (5, 6, 8, 10))],
            runs=SEEDS,
            parameters={"population": [20, 30, 45, 70, 100, 150, 220, 330]},
        ),
    ),
    "family": ReadyPlan(
        "A family of eight",
        "Do eight related landscapes solve each other, and which helps which?",
        Plan.checked(
            tasks=[variants_of("nk:n=60,k=4,seed=1", count=8, change=0.1)],
            algorithms=["mf-gomea", "gomea"],
            runs=SEEDS,
        ),
    ),
    "pairs": ReadyPlan(
        "Related or not",
        "Does multitasking pay on twin graphs, on strangers, on twin traps and on rival ones?",
        _plan_of_scenarios("related", "unrelated", "twins", "conflict"),
    ),
    "transfer": ReadyPlan(
        "Transfer rate",
        "How much transfer is best between related graphs, and between unrelated ones?",
        _plan_of_scenarios(
            "related", "unrelated", algorithms=["mfltga"], parameters={"transfer": [0, 0.5, 1]}
        ),
    ),
    "tree": ReadyPlan(
        "The tree",
        "What is a learnt linkage tree worth, beside a random one and the true one?",
        _plan_of_scenarios(
            "tree", algorithms=["mfltga"], parameters={"linkage": ["learnt", "random", "true"]}
        ),
    ),
    "algorithms": ReadyPlan(
        "Four algorithms",
        "How do MF-GOMEA, MF-LTGA, LTGA and the paper's C-MFEA rank on related graphs?",
        _plan_of_scenarios("related", algorithms=["mf-gomea", "mfltga", "ltga", "c-mfea"]),
    ),
}
