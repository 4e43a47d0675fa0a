"""One generation of MF-GOMEA: a new solution of one task, from its start to the pyramid's top."""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.gomea import moves
from mfltga_core.algorithms.gomea.moves import Context, Solution
from mfltga_core.algorithms.gomea.pyramid import ELITE, Pyramid, useful_masks
from mfltga_core.algorithms.records import SKIPPED, Donors, Trials
from mfltga_core.algorithms.replays import Mixing, Stage
from mfltga_core.base.arrays import GENE, PENALTY, Flags, Floats, Ints
from mfltga_core.engine.adaptive import FOREIGN, GAINED, OWN, SPENT
from mfltga_core.engine.counters import GAIN, HELPFUL_PAIRS, MIXED_PAIRS
from mfltga_core.engine.evaluation import Evaluator, beats

_SHAKE_EFFORT = 2  # in climbs over all genes


class Iteration:
    """A stage does nothing once the budget is spent."""

    def __init__(
        self, context: Context, pyramid: Pyramid, evaluator: Evaluator, rng: np.random.Generator
    ) -> None:
        self._context, self._pyramid, self._evaluator, self._rng = context, pyramid, evaluator, rng
        self.task = context.task
        self._cardinalities = evaluator.tasks[self.task].cardinalities
        self._solution = Solution.blank(evaluator)
        self._genes = self._solution.genes[: len(self._cardinalities)]
        self._unified = pyramid.space.random_genes(1, rng)[0]  # fills the other tasks' genes
        self._spent = self._evaluations
        self.stages: list[Stage] = []
        self.sample: Floats = np.zeros((2, 2))  # for the transfer rate

    @property
    def cost(self) -> float:
        return float(self._solution.cost[0])

    def start_at_random(self) -> None:
        self._begin(self._pyramid.space.decode(self.task, self._unified), False)
        self._close("A random start")

    def start_at(self, genes: Ints) -> None:
        self._begin(genes, False)
        self._close("A known solution")

    def start_from(self, giver: int, bar: float) -> bool:
        """From another task's best, if it costs this task less than `bar`."""
        genes = self._pyramid.read(self.task, giver)
        best = float(self._pyramid.members.costs[self.task])
        self._begin(genes, (genes != self._pyramid.read(self.task, self.task)) | self._own_marks)
        self._count_transfer(np.array([max(best - self.cost, 0) if best < PENALTY else 0]))
        self._close(f"A start from task {giver + 1}'s best")
        return self.cost < bar

    def climb(self) -> None:
        moves.climb(self._context, self._solution, np.arange(len(self._genes), dtype=np.int32))
        self._close("A hill climb")
        self._join(0)

    def rise(self, foreign_share: float) -> None:
        """Mix with each level in turn. A solution that gains at one level joins the next."""
        pyramid, level = self._pyramid, 0
        while level < pyramid.height(self.task):
            own, foreign = pyramid.rows(self.task, level), pyramid.foreign_rows(self.task, level)
            if len(own) > 1 and self._mix(f"Level {level + 1}", level, own, foreign, foreign_share):
                self._join(level + 1)
            level += 1

    def force_improvement(self) -> None:
        if beats(self._pyramid.members.costs[self.task], self.cost):
            elite = np.array([self.task])
            self._mix("Forced improvement", 0, elite, elite[:0], 0.0)

    def shake(self) -> bool | None:
        """Mixing cannot change genes on which every climber agrees, so the best draws them again.

        Says whether that gained, or None if there are no such genes.
        """
        climbers = self._pyramid.model_population(self.task, 0)
        agreed = np.flatnonzero((climbers == climbers[0]).all(axis=0) & (self._cardinalities > 1))
        if len(climbers) < 2 or not len(agreed):
            return None
        self._begin(self._pyramid.read(self.task, self.task), self._own_marks)
        earlier, steps = self.cost, self._cardinalities.astype(np.int64) - 1
        tries = int(_SHAKE_EFFORT * steps.sum() // (steps[agreed].sum() + 1))
        spare = Solution.blank(self._evaluator)
        moves.shake(self._context, self._solution, spare, agreed.astype(np.int32), tries)
        self._close("Shaking the best's settled genes")
        if gained := beats(self.cost, earlier):
            self._join(0)
        return gained

    def _mix(self, name: str, level: int, own: Ints, foreign: Ints, foreign_share: float) -> bool:
        pyramid, rows = self._pyramid, np.append(own, foreign)
        tree = pyramid.tree(self.task, level)
        masks = useful_masks(tree, self._rng)
        imported = pyramid.members.imported[rows]
        imported[len(own) :] = True
        genes = np.array(pyramid.read(self.task, rows), GENE, order="C")
        donors, starts = Donors(genes, imported, len(own), foreign_share), tree.starts[masks]
        blank = (np.zeros(len(masks), kind) for kind in (np.int64, np.int8, float, float))
        trials = Trials(tree.order, starts, starts + tree.sizes[masks], *blank)
        mixing = Mixing(tree, masks, self._genes.copy(), self.cost, donors, trials)
        moves.mix(self._context, self._solution, donors, trials)
        self._close(name, mixing)
        tried, borrowed = trials.outcomes != SKIPPED, trials.donors >= len(own)
        self._count_transfer(trials.gains[tried & borrowed])
        for kind, which in (OWN, tried & ~borrowed), (FOREIGN, tried & borrowed):
            if len(foreign):
                self.sample[kind, [GAINED, SPENT]] += trials.gains[which].sum(), which.sum()
        return beats(self.cost, mixing.cost)

    def _begin(self, genes: Ints, imported: Flags | bool) -> None:
        self._genes[:], self._solution.imported[: len(genes)] = genes, imported
        self._solution.cost[0] = np.inf
        moves.assess(self._context, self._solution)

    def _close(self, name: str, mixing: Mixing | None = None) -> None:
        if np.isnan(self.cost):
            raise self._evaluator.failure(self.task)
        self.stages.append(Stage(name, self._evaluations - self._spent, self.cost, mixing))
        self._spent = self._evaluations
        if beats(self.cost, self._pyramid.members.costs[self.task]):
            self._join(ELITE)

    def _join(self, level: int) -> None:
        if np.isfinite(self.cost):
            self._unified[self._pyramid.space.positions[self.task]] = self._genes
            self._pyramid.add(self.task, level, self._unified, self.cost, self._solution.imported)

    def _count_transfer(self, gains: Floats) -> None:
        counts = self._context.counters.transfers[self.task]
        counts[[MIXED_PAIRS, HELPFUL_PAIRS, GAIN]] += len(gains), np.sum(gains > 0), gains.sum()

    @property
    def _own_marks(self) -> Flags:
        return np.array(self._pyramid.members.imported[self.task, : len(self._genes)])

    @property
    def _evaluations(self) -> int:
        return int(self._context.counters.evaluations[self.task])
