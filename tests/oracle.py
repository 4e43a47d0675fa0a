"""Setting paper.py to work on a run's tasks and pairs, with the costs of plain.py."""

from typing import NamedTuple

from mfltga_core.algorithms.mfltga import paper
from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from tests import plain


class Watched:
    """A task's plain cost, which notes each result: paper.py itself counts nothing."""

    def __init__(self, task):
        self.cost, self.results = plain.cost_of(task), []

    def __call__(self, genes):
        self.results.append(self.cost(genes.tolist()))
        return self.results[-1]


class Trial(NamedTuple):
    """What one mask did."""

    outcome: int
    child_costs: list[float]  # none if it was skipped


def crossover_arguments(space, index, genomes, tree):
    """What `paper.crossover` takes to cross two unified genomes on task `index`."""
    task = paper.Task(index, Watched(space.tasks[index]), space)
    masks = [space.positions[index][mask] for mask in plain.masks_of(tree)]
    return tuple(map(task.evaluate, genomes)), masks, task


def trials_of(parents, masks, task):
    """Cross with one mask at a time. The punishment tells whether it was kept."""
    trials = []
    for mask in masks:
        task.cost.results = []
        parents = paper.crossover(parents, [mask], task)
        costs, kept = task.cost.results, parents[0].punishment == 0
        trials.append(Trial(KEPT if kept else UNDONE if costs else SKIPPED, costs))
    return trials
