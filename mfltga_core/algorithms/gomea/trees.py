"""The linkage tree of each level. It follows from the state alone, so looking changes nothing."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mfltga_core.algorithms.gomea.pyramid import MOST_IN_A_LEVEL, Pyramid
from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.engine.spec import RunSpec
from mfltga_core.engine.trees import task_tree
from mfltga_core.linkage.shared import shared_trees
from mfltga_core.linkage.square import square_distances, square_tree
from mfltga_core.linkage.tree import LinkageTree

_T = TypeVar("_T")
# The sizes at which a level learns its tree again.
_SIZES = sorted({0, *(round(1.3**step) for step in range(26))})
_PULL = 0.6
_MOST_POOLED_GENES = 1000  # their distances are kept
_LEAST_EVIDENCE, _FULL_EVIDENCE = 2.5, 6  # in standard errors of a correlation


class Masks(NamedTuple):
    tree: LinkageTree
    nodes: Ints  # none below a merge at distance 0: those genes only ever move together
    sizes: Ints


class _Sample(NamedTuple):
    rows: Ints
    version: int


class Trees:
    def __init__(
        self, pyramid: Pyramid, spec: RunSpec, shared: bool, always: bool, pools: bool
    ) -> None:
        self._pyramid, self._spec, self._shared, self._always = pyramid, spec, shared, always
        self._tasks = pyramid.space.tasks
        self._pools = pools and pyramid.space.length <= _MOST_POOLED_GENES
        self._kept: dict[Hashable, tuple[object, Any]] = {}
        self.couplings: list[Floats | None] = [None] * len(self._tasks)  # where they are measured
        self._samples: dict[tuple[int, int], tuple[Ints, _Sample]] = {}

    def masks(self, task: int, level: int) -> Masks:
        weights = self.kin(task)
        tasks = range(len(self._tasks)) if self._shared else [task, *weights]
        version = [self._sample(each, level).version for each in tasks]

        def learn() -> Masks:
            rng = np.random.default_rng([self._spec.seed, level, *version])
            tree = self._learn(task, level, weights, rng)
            useful = np.ones(len(tree.sizes), np.bool_)
            useful[tree.children[tree.heights == 0].ravel()] = useful[-1] = False
            return Masks(tree, useful.nonzero()[0], tree.sizes[useful])

        known = weights, self.couplings[task] is not None
        return self._keep(("tree", task, level), (version, known), learn)

    def kin(self, task: int) -> dict[int, float]:
        """How far each other task's distances count: by how surely the two's climbers agree."""
        if not self._pools:
            return {}
        versions = [self._sample(each, 0).version for each in range(len(self._tasks))]

        def weigh() -> dict[int, float]:
            weights = {}
            for other in (other for other in range(len(versions)) if other != task):
                pair = min(task, other), max(task, other)
                both = [versions[each] for each in pair]
                weights[other] = self._keep(("kin", pair), both, partial(self._agreement, *pair))
            return {other: weight for other, weight in weights.items() if weight}

        return self._keep(("kin", task), versions, weigh)

    def _learn(
        self, task: int, level: int, weights: dict[int, float], rng: np.random.Generator
    ) -> LinkageTree:
        pyramid, own = self._pyramid, self._sample(task, level).rows
        if self._shared:
            genes = [pyramid.read(t, self._sample(t, level).rows) for t in range(len(self._tasks))]
            return shared_trees(genes, pyramid.space.positions, rng)[task]
        if self._always or self._spec.linkage != "learnt":
            return task_tree(self._spec.linkage, self._tasks[task], pyramid.read(task, own), rng)
        distances = self._distances(task, level)
        if weights:  # a distance's error falls with the members that it was measured on
            say = np.full_like(distances, len(own) - 0.99)
            distances = distances * say
            for other, weight in weights.items():
                if count := len(self._sample(other, level).rows) - 1:
                    ours, theirs = self._common(task, other)
                    distances[ours] += weight * count * self._distances(other, level)[theirs]
                    say[ours] += weight * count
            distances /= say
        if (terms := self.couplings[task]) is not None:
            distances = _drawn_together(distances, terms[terms[:, 0] != terms[:, 1]])
        return square_tree(distances, rng)

    def _distances(self, task: int, level: int) -> Array:
        rows, version = self._sample(task, level)

        def measure() -> Array:
            return square_distances(self._pyramid.read(task, rows))

        return (
            self._keep(("distances", task, level), version, measure) if self._pools else measure()
        )

    def _agreement(self, one: int, other: int) -> float:
        if min(len(self._sample(task, 0).rows) for task in (one, other)) < 3:
            return 0.0
        first, second = (
            _unusual(self._distances(task, 0)[cells])
            for task, cells in zip((one, other), self._common(one, other), strict=True)
        )
        evidence = float(np.vdot(first, second)) * len(first) / 2**0.5
        share = (evidence - _LEAST_EVIDENCE) / (_FULL_EVIDENCE - _LEAST_EVIDENCE)
        return round(4 * min(max(share, 0), 1)) / 4

    def _common(self, one: int, other: int) -> Any:
        """Where the genes that both tasks have lie in each one's distances."""

        def cells() -> Any:
            positions = self._pyramid.space.positions
            _, *shared = np.intersect1d(positions[one], positions[other], return_indices=True)
            leading = [np.array_equal(own, np.arange(len(own))) for own in shared]
            return [
                (slice(len(own)),) * 2 if plain else np.ix_(own, own)
                for own, plain in zip(shared, leading, strict=True)
            ]

        return self._keep(("common", one, other), None, cells)

    def _sample(self, task: int, level: int) -> _Sample:
        """The members that a level's tree is learnt from: the elite, while it is empty."""
        rows = self._pyramid.rows(task, level)
        if (kept := self._samples.get((task, level))) is None or kept[0] is not rows:
            kept = self._samples[task, level] = rows, self._chosen(task, rows)
        return kept[1]

    def _chosen(self, task: int, rows: Ints) -> _Sample:
        serials = self._pyramid.members.serials
        if not len(rows):
            return _Sample(np.array([task]), 0)
        if self._always:
            return _Sample(rows, int(serials[rows].max()))
        if len(rows) < MOST_IN_A_LEVEL:
            rows = rows[: _SIZES[bisect_right(_SIZES, len(rows)) - 1]]
            return _Sample(rows, int(serials[rows[-1]]))
        # In a full level the newest take the oldest's rows in turn, so a half of them stands still.
        first, second = rows[: len(rows) // 2], rows[len(rows) // 2 :]
        rows = second if serials[first[-1]] < serials[second[0]] else first
        return _Sample(rows, int(serials[rows[-1]]))

    def _keep(self, name: Hashable, version: object, make: Callable[[], _T]) -> _T:
        if name not in self._kept or self._kept[name][0] != version:
            self._kept[name] = version, make()
        kept: _T = self._kept[name][1]
        return kept


def _drawn_together(distances: Array, terms: Floats) -> Array:
    """Two bits that were measured to interact are nearer, the more so the stronger that is."""
    bits, partners = terms[:, :2].T.astype(np.int64)
    strengths, nearer = np.sqrt(abs(terms[:, 2])), distances.copy()
    nearer[bits, partners] *= 1 - _PULL * strengths / strengths.max(initial=1e-150)
    return nearer


def _unusual(distances: Array) -> Array:
    """Without what each gene has in common with all others, and scaled to a length of 1."""
    size = len(distances)
    means = distances.sum(axis=1, dtype=np.float64) / max(size - 1, 1)
    rest = distances - means - means[:, None] + (means.mean() if size else 0)
    np.fill_diagonal(rest, 0)
    return np.asarray(rest / (np.linalg.norm(rest) or 1))
