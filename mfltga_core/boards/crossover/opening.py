"""Where the Crossover page opens a fresh run: generation 0's tree is only noise."""

from mfltga_core.algorithms.records import KEPT
from mfltga_core.algorithms.replays import CrossingSearch
from mfltga_core.boards.crossover.presenter import CloseUp
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.roles import Role
from mfltga_core.native.compiler import working_time

_GENERATIONS, _PAIRS, _SECONDS = 8, 12, 1.0
_GOOD_SCORE = 0.9


def telling_moment(comparison: Comparison) -> CloseUp:
    """Go to the early generation with the best tree, and find the largest mask that is kept."""
    search, deadline = comparison.leader, working_time() + _SECONDS
    if not isinstance(search, CrossingSearch) or any(task.is_code for task in comparison.tasks):
        return CloseUp()
    scores = {}
    for generation in range(1, _GENERATIONS + 1):
        goal = Goal(comparison.spec.budget, generation)
        if not comparison.approach(goal, deadline - working_time()) or search.finished:
            break
        states = comparison.runs[Role.MT].snapshot().tasks
        scores[generation] = min(state.linkage_score or 0 for state in states)
        if scores[generation] >= _GOOD_SCORE:
            break
    comparison.approach(
        Goal(comparison.spec.budget, max(scores, key=scores.__getitem__, default=0))
    )
    kept = []
    for pair in range(min(_PAIRS, search.steps_planned) if scores else 0):
        replay = search.replay_pair(pair)
        for mask in (replay.outcomes == KEPT).nonzero()[0].tolist():
            genes = replay.mask(mask)
            pure = len(set(replay.task.group_of[genes].tolist())) == 1
            kept.append((pure and len(genes) > 1, len(genes), -pair, -mask))
        if working_time() > deadline + _SECONDS:
            break
    *_, pair, mask = max(kept, default=(0, 0))
    return CloseUp(pair=1 - pair, moment=-mask)
