"""Where a task's linkage tree comes from."""

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import Linkage
from mfltga_core.linkage.tree import LinkageTree, hierarchical_clustering, random_tree
from mfltga_core.problems.task import Task


def task_tree(linkage: Linkage, task: Task, genes: Ints, rng: np.random.Generator) -> LinkageTree:
    """`genes` has a row for each individual. Only `true` looks at the task's groups."""
    if linkage == "learnt":
        return hierarchical_clustering(genes, rng)
    if linkage == "random":
        return random_tree(task.length, rng)
    assert task.structure is not None
    return task.structure.tree(rng)


def require_structure(task: Task) -> None:
    if task.structure is None:
        raise InputError(
            f"{task.name!r} has no true groups of genes, so linkage cannot be true. "
            "Use learnt or random."
        )
