"""Plans that need no setting up."""

from typing import Any, NamedTuple

from mfltga_core.experiments.live.study import SEEDS
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.scenarios import SCENARIOS
from mfltga_core.problems.register import Variant


class Ready(NamedTuple):
    title: str
    question: str
    plan: Plan


def _plan(*scenarios: str, **fields: Any) -> Plan:
    tasks = [SCENARIOS[name].spec.tasks for name in scenarios]
    return Plan.checked(tasks=tasks, runs=SEEDS, **fields)


def family(base: str, size: int, change: float) -> list[str]:
    return [Variant(base, member, change).key for member in range(1, size + 1)]


_TRAP = SCENARIOS["dial"].spec.tasks[0]
READY = {
    "map": Ready(
        "The map",
        "Where does multitasking pay, as two traps grow apart and the population grows?",
        Plan.checked(
            tasks=[[_TRAP, Variant(_TRAP, 1, change).key] for change in (0, 0.1, 0.3, 0.5, 1)],
            runs=SEEDS,
            parameters={"population": [70, 100, 140, 200, 400]},
        ),
    ),
    "family": Ready(
        "A family of eight",
        "Do eight related landscapes solve each other, and which helps which?",
        Plan.checked(
            tasks=[family("nk:n=60,k=4,seed=1", 8, 0.1)],
            algorithms=["mf-gomea", "gomea"],
            runs=SEEDS,
        ),
    ),
    "pairs": Ready(
        "Related or not",
        "Does multitasking pay on twin graphs, on strangers, on twin traps and on rival ones?",
        _plan("related", "unrelated", "twins", "conflict"),
    ),
    "transfer": Ready(
        "Transfer rate",
        "How much transfer is best between related graphs, and between unrelated ones?",
        _plan("related", "unrelated", algorithms=["mfltga"], parameters={"transfer": [0, 0.5, 1]}),
    ),
    "tree": Ready(
        "The tree",
        "What is a learnt linkage tree worth, beside a random one and the true one?",
        _plan("tree", algorithms=["mfltga"], parameters={"linkage": ["learnt", "random", "true"]}),
    ),
    "algorithms": Ready(
        "Four algorithms",
        "How do MF-GOMEA, MF-LTGA, LTGA and the paper's C-MFEA rank on related graphs?",
        _plan("related", algorithms=["mf-gomea", "mfltga", "ltga", "c-mfea"]),
    ),
}
