"""The Explorer's Linkage tab, which plots each task's linkage score and diversity by generation.

A run learns a linkage tree, which groups the genes whose values go together in the population.
`_HELP` below defines the two measures. A run does not record them, so a `Trail` computes them
afterwards from the run's history of checkpoints, which are its saved states at the start of
generations. A *role* names one of the runs being compared, such as "mt" for the multitask run.
"""

from __future__ import annotations

from mfltga_core.boards.scene import Block, Grid, Panel
from mfltga_core.engine.trail import Trail, TrailCurves
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.experiments.live.roles import TREES, Role, short_label
from mfltga_core.figures.run.trail import trail_figure

# For one scene, each curve is computed for about this long. Later scenes fill in the rest.
_WORK_SECONDS = 0.05
_HELP = (
    "The linkage score is the chance that two genes of one true group meet in a smaller subtree "
    "than two genes of different groups: 1 is perfect, and a random tree gets about 0.5.\n\n"
    "Diversity is how often two individuals differ in a gene, as a share of how often random ones "
    "do. A tree is learnt from those differences, so once they are gone its score falls. "
    "Stalled individuals restart at random, which brings differences back, but only as noise."
)


class LinkageTab:
    """The builder of the tab. It keeps what it has computed from one scene to the next."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._trails: dict[tuple[str, int], Trail] = {}  # by role and index of the run's search
        self.is_incomplete = False  # whether the latest curves still lack some generations

    def blocks(self, role: str) -> list[Block]:
        """Return a grid with a panel for each task of the run with this role."""
        comparison = self._comparison
        self.is_incomplete = False
        # The multitask run is drawn with any variants of it that use a random or the true tree.
        rivals = [extra for extra in comparison.extras if extra in TREES and role == Role.MT]
        panels = []
        for index, task in enumerate(comparison.tasks):
            rival_curves = {
                rival: (short_label(rival), self._curves(rival, index)) for rival in rivals
            }
            figure = trail_figure(self._curves(role, index), role, rival_curves)
            note = comparison.label(role)
            if not task.structure:
                note += " · no true groups to score by"
            title = f"Task {index + 1} over time"
            panels.append(Panel(f"trail {index}", title, figure, note, _HELP))
        return [Grid("trails", panels)]

    def _curves(self, role: str, task_index: int) -> TrailCurves:
        """Return one task's scores and diversities, as far as there is time to compute them."""
        histories = self._comparison.runs[role].histories
        # A multitask run is one search with all tasks. A single-task run has a search for each.
        has_one_search = len(histories) == 1
        search_index = 0 if has_one_search else task_index
        index_in_search = task_index if has_one_search else 0

        trail = self._trails.get((role, search_index))
        if trail is None or trail.history is not histories[search_index]:
            trail = Trail(histories[search_index])
            self._trails[role, search_index] = trail
        if not trail.catch_up(_WORK_SECONDS):
            self.is_incomplete = True
        return trail.curves(index_in_search)
