"""Learning the linkage tree of each level of each task's pyramid, and the masks that it gives.

This package's `__init__.py` defines level, distance, linkage tree and mask. A tree is learnt when
it is first asked for, and is kept until its inputs change. Its ties are broken by a random
generator of its own, which is seeded from those inputs. So a tree follows from the state of the
search alone: it needs no saving, and looking at one never changes the run.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.gomea.pairs.model import no_terms
from mfltga_core.algorithms.gomea.pyramid import Pyramid
from mfltga_core.algorithms.gomea.trees.cache import VersionedCache
from mfltga_core.algorithms.gomea.trees.distances import PooledDistances
from mfltga_core.algorithms.gomea.trees.samples import LevelSampler
from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.engine.spec import RunSpec
from mfltga_core.engine.trees import task_tree
from mfltga_core.linkage.shared import shared_trees
from mfltga_core.linkage.square import square_tree
from mfltga_core.linkage.tree import LinkageTree

# The two bits that were measured to interact most strongly lose this share of their distance.
_MAX_SHORTENING = 0.6


class LevelMasks(NamedTuple):
    """A level's linkage tree, and those of its nodes that are worth trying as masks."""

    tree: LinkageTree
    nodes: Ints
    sizes: Ints  # The number of genes in each of `nodes`.

    @classmethod
    def from_tree(cls, tree: LinkageTree) -> LevelMasks:
        is_useful = np.ones(len(tree.sizes), np.bool_)
        # Two groups that were merged at distance 0 only ever vary together.
        is_useful[tree.children[tree.heights == 0].ravel()] = False
        # The last node is the root, which holds every gene.
        is_useful[-1] = False
        return cls(tree, nodes=np.flatnonzero(is_useful), sizes=tree.sizes[is_useful])


class LevelTrees:
    """The linkage trees of one MF-GOMEA search."""

    def __init__(
        self,
        pyramid: Pyramid,
        spec: RunSpec,
        *,
        is_shared: bool,
        always_relearns: bool,
        pools_distances: bool,
    ) -> None:
        """Set how the trees are learnt.

        With `is_shared`, all tasks learn one tree together. With `always_relearns`, every new
        member changes its level's tree (see `samples.py`). With `pools_distances`, a task also
        learns from the tasks that prove to be like it (see `distances.py`).
        """
        self._pyramid = pyramid
        self._tasks = pyramid.space.tasks
        self._spec = spec
        self._is_shared = is_shared
        self._always_relearns = always_relearns
        self._sampler = LevelSampler(pyramid, takes_every_member=always_relearns)
        self._masks_by_level: VersionedCache[LevelMasks] = VersionedCache()
        self.distances = PooledDistances(pyramid, self._sampler, may_pool=pools_distances)
        # For each task, the interactions that the package `gomea.pairs` has measured, as rows of
        # (bit, partner, weight). The owner of this object keeps them up to date.
        self.pair_terms = [no_terms() for _ in self._tasks]

    def masks(self, task: int, level: int) -> LevelMasks:
        pooling_weights = self.distances.pooling_weights(task)
        source_tasks = range(len(self._tasks)) if self._is_shared else [task, *pooling_weights]
        sample_versions = [self._sampler.sample(each, level).version for each in source_tasks]
        has_pair_terms = len(self.pair_terms[task]) > 0

        def learn() -> LevelMasks:
            rng = np.random.default_rng([self._spec.seed, level, *sample_versions])
            return LevelMasks.from_tree(self._learn_tree(task, level, rng))

        version = (sample_versions, pooling_weights, has_pair_terms)
        return self._masks_by_level.get((task, level), version, learn)

    def _learn_tree(self, task: int, level: int, rng: np.random.Generator) -> LinkageTree:
        if self._is_shared:
            populations = [self._sampled_genes(each, level) for each in range(len(self._tasks))]
            return shared_trees(populations, self._pyramid.space.positions, rng)[task]
        # The revision that always relearns builds its trees as MF-LTGA does. So does a run that
        # has asked for random trees, or for those of the task's true groups of genes.
        if self._always_relearns or self._spec.linkage != "learnt":
            genes = self._sampled_genes(task, level)
            return task_tree(self._spec.linkage, self._tasks[task], genes, rng)
        distances = self.distances.of_level(task, level)
        if len(self.pair_terms[task]):
            distances = _shorten_where_bits_interact(distances, self.pair_terms[task])
        return square_tree(distances, rng)

    def _sampled_genes(self, task: int, level: int) -> Ints:
        return self._pyramid.decode(task, self._sampler.sample(task, level).rows)


def _shorten_where_bits_interact(distances: Array, terms: Floats) -> Array:
    """Return distances in which two bits that interact are closer, the more so the stronger."""
    is_between_two_bits = terms[:, 0] != terms[:, 1]
    interactions = terms[is_between_two_bits]
    bits, partners = interactions[:, :2].T.astype(np.int64)
    strengths = np.sqrt(abs(interactions[:, 2]))
    strongest = strengths.max(initial=1e-150)  # The tiny floor serves if there is no interaction.
    shortened = distances.copy()
    shortened[bits, partners] *= 1 - _MAX_SHORTENING * strengths / strongest
    return shortened
