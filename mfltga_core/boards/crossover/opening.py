"""Find an instructive crossover for the Crossover page to show when a run has not yet begun.

Crossover swaps *masks*, which are the branches of a linkage tree: a grouping of the genes that is
learnt from the population. Generation 0 is random, so its tree is only noise and would make a poor
first example. The *linkage score* says how well a tree matches the task's *true groups*, the genes
that really belong together. It is 1 for a perfect tree, and about 0.5 for a random one.
"""

from typing import NamedTuple

from mfltga_core.algorithms.records import KEPT
from mfltga_core.algorithms.replays import CrossingSearch
from mfltga_core.boards.crossover.presenter import CloseUp
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.roles import Role
from mfltga_core.native.compiler import working_time

# The user is waiting for the page, so only the first generations and pairs of parents are tried.
_MAX_GENERATIONS = 8
_MAX_PAIRS = 12
_SECONDS_FOR_GENERATIONS = 1.0
_SECONDS_IN_ALL = 2.0
_GOOD_ENOUGH_SCORE = 0.9
_OVERVIEW_SHARE = 0.7  # how much of its generation is done when the overview opens


class _KeptMask(NamedTuple):
    """A mask whose swap improved a pair of parents, and so was kept."""

    pair_index: int
    mask_index: int
    gene_count: int
    joins_one_group: bool  # it has several genes, and all are in the same true group


def choose_opening_close_up(comparison: Comparison) -> CloseUp:
    """Move the runs to the early generation with the best trees, and choose a mask to show there.

    The choice is the largest kept mask within one true group or, failing that, the largest kept
    mask. The runs do not move if the algorithm crosses no pairs, or if a task is the user's code.
    """
    search = comparison.multitask_search  # the multitask run's search
    start_time = working_time()
    if not isinstance(search, CrossingSearch) or any(task.is_code for task in comparison.tasks):
        return CloseUp()

    scores = _score_early_generations(comparison, start_time + _SECONDS_FOR_GENERATIONS)
    best_generation = max(scores, key=lambda generation: scores[generation], default=0)
    comparison.approach(Goal(comparison.spec.budget, best_generation))

    kept_masks = _find_kept_masks(search, start_time + _SECONDS_IN_ALL) if scores else []
    if not kept_masks:
        return CloseUp()
    # Among equals, `max` returns the earliest.
    chosen = max(kept_masks, key=lambda kept: (kept.joins_one_group, kept.gene_count))
    return CloseUp(pair=chosen.pair_index + 1, moment=chosen.mask_index)


def choose_opening_overview(comparison: Comparison) -> CloseUp:
    """Move the runs into that early generation, far enough for the overview to show genes crossing.

    The result also names the instructive mask, for when the user goes on to the crossover.
    """
    close_up = choose_opening_close_up(comparison)
    search = comparison.multitask_search
    evaluations_into_generation = int(_OVERVIEW_SHARE * comparison.generation_evaluations)
    goal = Goal(search.evaluations + evaluations_into_generation)
    comparison.approach(goal, _SECONDS_FOR_GENERATIONS)
    return close_up.model_copy(update={"look": "overview"})


def _score_early_generations(comparison: Comparison, deadline: float) -> dict[int, float]:
    """Run the first generations, and return the linkage score of the worst tree of each."""
    scores = {}
    for generation in range(1, _MAX_GENERATIONS + 1):
        goal = Goal(comparison.spec.budget, generation)
        has_arrived = comparison.approach(goal, deadline - working_time())
        if not has_arrived or comparison.multitask_search.finished:
            break
        states = comparison.runs[Role.MT].snapshot().tasks
        scores[generation] = min(state.linkage_score or 0 for state in states)
        if scores[generation] >= _GOOD_ENOUGH_SCORE:
            break
    return scores


def _find_kept_masks(search: CrossingSearch, deadline: float) -> list[_KeptMask]:
    """Replay the present generation's first pairs, and return their kept masks in order."""
    kept_masks = []
    for pair_index in range(min(_MAX_PAIRS, search.steps_planned)):
        replay = search.replay_pair(pair_index)
        for mask_index in (replay.outcomes == KEPT).nonzero()[0].tolist():
            genes = replay.mask(mask_index)
            groups = set(replay.task.group_of[genes].tolist())
            joins_one_group = len(groups) == 1 and len(genes) > 1
            kept_masks.append(_KeptMask(pair_index, mask_index, len(genes), joins_one_group))
        if working_time() > deadline:
            break
    return kept_masks
