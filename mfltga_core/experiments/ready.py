"""Plans that need no setting up."""

from typing import Any, NamedTuple

from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.scenarios import SCENARIOS
from mfltga_core.experiments.study import SEEDS


class Ready(NamedTuple):
    title: str
    question: str
    plan: Plan


def _plan(*scenarios: str, **fields: Any) -> Plan:
    tasks = [SCENARIOS[name].spec.tasks for name in scenarios]
    return Plan.checked(tasks=tasks, runs=SEEDS, **fields)


READY = {
    "pairs": Ready(
        "Related or not",
        "Does multitasking pay on twin graphs, on strangers, on twin traps and on rival ones?",
        _plan("related", "unrelated", "twins", "conflict"),
    ),
    "population": Ready(
        "Population",
        "How does the answer on twin traps change with the number of individuals?",
        _plan("twins", parameters={"population": [60, 100, 200, 400]}),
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
