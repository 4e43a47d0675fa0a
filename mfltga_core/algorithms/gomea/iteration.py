"""One generation of MF-GOMEA: a new solution of one task, from its start to the pyramid's top."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.gomea import moves
from mfltga_core.algorithms.gomea.moves import Context, Solution
from mfltga_core.algorithms.gomea.pairs import GivenUpError, Survey
from mfltga_core.algorithms.gomea.pyramid import ELITE, Pyramid
from mfltga_core.algorithms.gomea.trees import Trees
from mfltga_core.algorithms.records import SKIPPED, Donors, Trials
from mfltga_core.algorithms.replays import Mixing, Stage
from mfltga_core.base.arrays import GENE, PENALTY, Flags, Floats, Ints
from mfltga_core.engine.adaptive import FOREIGN, GAINED, OWN, SPENT
from mfltga_core.engine.counters import GAIN, HELPFUL_PAIRS, MIXED_PAIRS
from mfltga_core.engine.evaluation import Evaluator, beats

_SHAKE_EFFORT = 2  # in climbs over all genes


class Guests(NamedTuple):
    """A level's donors from other tasks."""

    rows: Ints
    mirrored: Flags  # whose bits are to be flipped
    share: float  # of the masks


NO_GUESTS = Guests(np.empty(0, np.int64), np.empty(0, np.bool_), 0.0)


class Iteration:
    """A stage does nothing once the budget is spent."""

    def __init__(
        self,
        context: Context,
        pyramid: Pyramid,
        trees: Trees,
        evaluator: Evaluator,
        rng: np.random.Generator,
    ) -> None:
        self._context, self._pyramid, self._evaluator, self._rng = context, pyramid, evaluator, rng
        self.task, self._trees = context.task, trees
        self._cardinalities = evaluator.tasks[self.task].cardinalities
        self._solution = Solution.blank(evaluator)
        self._genes = self._solution.genes[: len(self._cardinalities)]
        self._unified = pyramid.space.random_genes(1, rng)[0]  # fills the other tasks' genes
        self._spent = self._evaluations
        self.stages: list[Stage] = []
        self.sample: Floats = np.zeros((2, 2))  # for the transfer rate
        self.offers: list[tuple[Ints, Flags]] = []  # the tasks they came from, and which gained

    @property
    def cost(self) -> float:
        return float(self._solution.cost[0])

    def start_at_random(self) -> None:
        self._begin(self._pyramid.space.decode(self.task, self._unified), False)
        self._close("A random start")

    def start_at(self, genes: Ints) -> None:
        self._begin(genes, False)
        self._close("A known solution")

    def start_from(self, giver: int, mirrored: bool = False) -> None:
        genes, best = self._pyramid.read(self.task, giver), self._best
        genes = 1 - genes if mirrored else genes
        self._begin(genes, (genes != self._pyramid.read(self.task, self.task)) | self._own_marks)
        gain = max(best - self.cost, 0) if best < PENALTY else 0
        self._count_transfer(np.array([giver]), np.array([gain]))
        self._close(f"Trying task {giver + 1}'s best" + ", flipped" * mirrored)

    def climb(self, passes: int, joins: bool = True) -> float:
        """Returns the cost after the first pass."""
        genes = np.arange(len(self._genes), dtype=np.int32)
        after_one = moves.climb(self._context, self._solution, genes, passes)
        self._close("A hill climb" if joins else "Climbing on, as a trial")
        if joins:
            self._join(0)
        return after_one

    def rise(self, guests: Callable[[int], Guests], singles_first: bool) -> None:
        """Mix with each level in turn. A solution that gains at one level joins the next."""
        level = 0
        while True:
            own, foreign = self._pyramid.rows(self.task, level), guests(level)
            if not len(own) and foreign.share < 1:
                return
            company = len(own) > 1 or foreign.share == 1
            if company and self._mix(
                f"Level {level + 1}", level, own, foreign, singles_first or level > 0
            ):
                self._join(level + 1)
            level += 1

    def force_improvement(self) -> None:
        if beats(self._best, self.cost):
            self._mix("Forced improvement", 0, np.array([self.task]), NO_GUESTS, True)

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

    def measure_pairs(self, allowance: int, guesses: Sequence[Floats]) -> Floats:
        def costs(rows: Ints) -> Floats:
            found = np.empty(len(rows))
            if moves.assess_rows(self._context, self._solution, rows, found) < len(rows):
                raise GivenUpError(for_good=False)
            return found

        try:
            return Survey(costs, len(self._genes), allowance, self._rng).terms(guesses)
        finally:
            self._close("Measuring how bits interact")

    def _mix(self, name: str, level: int, own: Ints, guests: Guests, singles: bool) -> bool:
        pyramid, rows = self._pyramid, np.concatenate([own, guests.rows])
        tree, masks, sizes = self._trees.masks(self.task, level)
        draws, first = self._rng.random(len(masks)), 0 if singles else tree.length
        masks, starts, stops = moves.in_turn(masks, sizes, draws, tree.starts, first)
        genes, imported = (
            np.asarray(pyramid.read(self.task, rows), GENE, order="C"),
            pyramid.members.imported.take(rows, axis=0),
        )
        if len(guests.rows):
            imported[len(own) :] = True
            genes[len(own) :] ^= guests.mirrored[:, None]
        donors = Donors(genes, imported, len(own), guests.share)
        blank = [np.zeros(len(masks), kind) for kind in (np.int64, np.int8, float, float)]
        trials = Trials(tree.order, starts, stops, *blank)
        mixing = Mixing(tree, masks, self._genes.copy(), self.cost, donors, trials)
        moves.mix(self._context, self._solution, donors, trials)
        self._close(name, mixing)
        if len(guests.rows):
            tried, borrowed = trials.outcomes != SKIPPED, trials.donors >= len(own)
            givers = pyramid.members.skills[rows[trials.donors[tried & borrowed]]]
            self._count_transfer(givers, trials.gains[tried & borrowed])
            for kind, which in (OWN, tried & ~borrowed), (FOREIGN, tried & borrowed):
                self.sample[kind, GAINED] += trials.gains[which].sum()
                self.sample[kind, SPENT] += which.sum()
        return beats(self.cost, mixing.cost)

    def _begin(self, genes: Ints, imported: Flags | bool) -> None:
        self._genes[:], self._solution.imported[: len(genes)] = genes, imported
        self._solution.cost[0] = np.inf
        moves.assess(self._context, self._solution)

    def _close(self, name: str, mixing: Mixing | None = None) -> None:
        cost, spent = self.cost, self._evaluations
        if math.isnan(cost):
            raise self._evaluator.failure(self.task)
        self.stages.append(Stage(name, spent - self._spent, cost, mixing))
        self._spent = spent
        if beats(cost, self._best):
            self._join(ELITE)

    def _join(self, level: int) -> None:
        if math.isfinite(self.cost):
            self._unified[self._pyramid.space.positions[self.task]] = self._genes
            self._pyramid.add(self.task, level, self._unified, self.cost, self._solution.imported)

    def _count_transfer(self, givers: Ints, gains: Floats) -> None:
        counts = self._context.counters.transfers[self.task]
        counts[MIXED_PAIRS] += len(gains)
        counts[HELPFUL_PAIRS] += np.count_nonzero(gains)
        counts[GAIN] += gains.sum()
        self.offers.append((givers, gains > 0))

    @property
    def _best(self) -> float:
        return float(self._pyramid.members.costs[self.task])

    @property
    def _own_marks(self) -> Flags:
        return np.array(self._pyramid.members.imported[self.task, : len(self._genes)])

    @property
    def _evaluations(self) -> int:
        return int(self._context.counters.evaluations[self.task])
