"""Builds a task's linkage tree in the way that a run's `linkage` parameter asks for.

A linkage tree groups the genes that a crossover should swap together. It is normally "learnt" from
the population. For comparison it can be "random", or "true": built from the task's *structure*, the
groups of genes that are known to belong together.
"""

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import Linkage
from mfltga_core.linkage.tree import LinkageTree, hierarchical_clustering, random_tree
from mfltga_core.problems.task import Task


def task_tree(linkage: Linkage, task: Task, genes: Ints, rng: np.random.Generator) -> LinkageTree:
    """Return a tree over the task's genes. `genes` has a row of them for each individual."""
    if linkage == "learnt":
        return hierarchical_clustering(genes, rng)
    if linkage == "random":
        return random_tree(task.length, rng)
    assert task.structure is not None
    return task.structure.tree(rng)


def require_structure(task: Task) -> None:
    """Raise an `InputError` if the task's true groups are unknown, so that it has no true tree."""
    if task.structure is None:
        raise InputError(
            f"{task.name!r} has no true groups of genes, so linkage cannot be true. "
            "Use learnt or random."
        )
