"""The Explorer's Why tab, which splits the difference between ST and MT into its causes.

ST (single-task) gives each task its own population, and MT (multitask) has one for all tasks. The
tab goes from ST to MT one change at a time, through the control runs that `_HELP` describes. It
judges each change by a *study*, which repeats the runs with many seeds, and shows the study's
*verdict*: whether the run after the change does better than the run before it.
"""

from __future__ import annotations

from mfltga_core.boards import many_seeds
from mfltga_core.boards.scene import Block, Grid, Panel, Text
from mfltga_core.experiments.live.causes import (
    changes_from_st_to_mt,
    explain_difference,
    roles_from_st_to_mt,
)
from mfltga_core.experiments.live.roles import Role
from mfltga_core.experiments.live.study import SEEDS, Study
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.experiment.causes import causes_figure

# Each change is keyed by the role, or short name, of the run that it leads to.
_CHANGE_LABELS = {
    "half": "Halve the population",
    "no-transfer": "Share one population",
    Role.MT: "Allow transfer",
}
_HELP = (
    "MT differs from ST in three ways, and each row makes one of the changes. Each task gets about "
    "half the individuals. The tasks share one population and one budget, so a solved task goes on "
    "spending. And parents from different tasks may mate.\n\n"
    "A bar is a 96% interval. Green clearly helps, red clearly hurts, and grey may be chance."
)


def why_blocks(study: Study, shown_seed: int) -> list[Block]:
    """Return the tab's blocks: every seed's result, the effect of each change, and a conclusion.

    `shown_seed` is the seed of the run that the Explorer is showing.
    """
    roles = roles_from_st_to_mt(study.spec.algorithm)
    verdict_by_change = {
        change: study.verdict(change.after, change.before)
        for change in changes_from_st_to_mt(study.spec.algorithm)
    }
    overall_verdict = study.verdict(Role.MT, Role.ST)
    finished_count = study.count_finished_seeds(*roles)

    verdict_by_label = {
        _CHANGE_LABELS[change.after]: verdict for change, verdict in verdict_by_change.items()
    }
    verdict_by_label["In all"] = overall_verdict
    figure: Figure | str = "Too few seeds so far."
    # A verdict has no estimate of the chance of winning until enough seeds have finished.
    if all(verdict.chance for verdict in verdict_by_label.values()):
        figure = causes_figure(verdict_by_label)

    if finished_count == SEEDS:
        conclusion = explain_difference(overall_verdict, verdict_by_change)
    else:
        progress = f"Running the controls: {finished_count} of {SEEDS} seeds…"
        conclusion = many_seeds.reason_for_halt(study) or progress

    panels = [
        many_seeds.seeds_panel(study, roles, "seeds ladder", shown_seed),
        Panel("causes", "From ST to MT", figure, "one change at a time", _HELP),
    ]
    return [Grid("why", panels, row_height="290px"), Text("cause", conclusion, "finding")]
