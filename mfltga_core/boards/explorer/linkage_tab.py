"""The Linkage tab: how good the tree has been, beside how much was left to learn it from."""

from __future__ import annotations

from mfltga_core.boards.scene import Block, Grid, Panel
from mfltga_core.engine.trail import Course, Trail
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.experiments.live.roles import TREES, Role, short_label
from mfltga_core.figures.run.trail import trail_figure

_WORK_SECONDS = 0.05
_HELP = (
    "The linkage score is the chance that two genes of one true group meet in a smaller subtree "
    "than two genes of different groups: 1 is perfect, and a random tree gets about 0.5.\n\n"
    "Diversity is how often two individuals differ in a gene, as a share of how often random ones "
    "do. A tree is learnt from those differences, so once they are gone its score falls. "
    "Stalled individuals restart at random, which brings differences back, but only as noise."
)


class LinkageTab:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._trails: dict[tuple[str, int], Trail] = {}
        self.behind = False

    def blocks(self, role: str) -> list[Block]:
        comparison, self.behind = self._comparison, False
        rivals = [extra for extra in comparison.extras if extra in TREES and role == Role.MT]
        cards = []
        for index, task in enumerate(comparison.tasks):
            others = {each: (short_label(each), self._course(each, index)) for each in rivals}
            figure = trail_figure(self._course(role, index), role, others)
            note = comparison.label(role) + (
                "" if task.structure else " · no true groups to score by"
            )
            cards.append(
                Panel(f"trail {index}", f"Task {index + 1} over time", figure, note, _HELP)
            )
        return [Grid("trails", cards)]

    def _course(self, role: str, task: int) -> Course:
        histories = self._comparison.runs[role].histories
        search, place = (0, task) if len(histories) == 1 else (task, 0)
        trail = self._trails.get((role, search))
        if trail is None or trail.history is not histories[search]:
            trail = self._trails[role, search] = Trail(histories[search])
        self.behind |= not trail.catch_up(_WORK_SECONDS)
        return trail.course(place)
