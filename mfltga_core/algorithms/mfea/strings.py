"""C-MFEA's operators, on the unified genes: one-point crossover, and mutation."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.engine.evaluation import Tables, padded
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.native.compiler import inlined
from mfltga_core.native.pointers import Pointer, copy, row
from mfltga_core.native.random import below, uniform


class Strings(NamedTuple):
    """A row for each task. One that has no `cayley` genome has no clusters."""

    cardinalities: Ints  # unified
    clusters: Ints
    starts: Ints  # of each Prüfer string among the task's genes, then of the connectors

    @classmethod
    def of(cls, space: UnifiedSpace) -> Strings:
        sizes = [task.prufer_sizes for task in space.tasks]
        starts = [np.cumsum([0, *(max(n - 2, 0) for n in (*own, len(own)))]) for own in sizes]
        clusters = np.array([len(own) for own in sizes], np.int64)
        return cls(space.cardinalities, clusters, padded(starts, np.int32))


@inlined
def one_point_crossover(
    head: Pointer, tail: Pointer, cut: int, length: int, child: Pointer
) -> None:
    copy(tail, child, length)
    copy(head, child, cut)


@inlined
def mutate_string(
    strings: Strings,
    tables: Tables,
    task: int,
    genes: Pointer,
    rate: float,
    crossed: bool,
    rng: Pointer,
) -> None:
    """Each of a tree's strings mutates at `rate`, and one for certain if there was no crossover.
    In any other genome, each gene is drawn again at `rate`."""
    positions, length = row(tables.positions, task), tables.lengths[task]
    clusters = strings.clusters[task]
    if clusters == 0:
        for gene in range(length):
            if uniform(rng) < rate:
                genes[positions[gene]] = below(rng, strings.cardinalities[positions[gene]])
        return
    certain = -1 if crossed else below(rng, clusters + 1)
    for string in range(clusters + 1):
        if string == certain or uniform(rng) < rate:
            start = strings.starts[task, string]
            size = strings.starts[task, string + 1] - start
            if size > 1:
                first = below(rng, size)
                second = (first + 1 + below(rng, size - 1)) % size
                one, other = positions[start + first], positions[start + second]
                genes[one], genes[other] = genes[other], genes[one]
            if string < clusters:
                connector = positions[length - clusters + string]
                genes[connector] = below(rng, strings.cardinalities[connector])
