"""The Why tab: the difference between ST and MT, split into its causes."""

from __future__ import annotations

from mfltga_core.boards import many_seeds
from mfltga_core.boards.scene import Block, Grid, Panel, Text
from mfltga_core.experiments.live.causes import changes, explanation, ladder
from mfltga_core.experiments.live.roles import Role
from mfltga_core.experiments.live.study import SEEDS, Study
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.experiment.causes import causes_figure

_STEPS = {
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


def why_blocks(study: Study, shown: int) -> list[Block]:
    roles = ladder(study.spec.algorithm)
    steps = {step: study.verdict(step.after, step.before) for step in changes(study.spec.algorithm)}
    whole, count = study.verdict(Role.MT, Role.ST), study.finished(*roles)
    named = {_STEPS[step.after]: verdict for step, verdict in steps.items()} | {"In all": whole}
    figure: Figure | str = "Too few seeds so far."
    if all(verdict.chance for verdict in named.values()):
        figure = causes_figure(named)
    ending = many_seeds.hold_up(study) or f"Running the controls: {count} of {SEEDS} seeds…"
    cards = [
        many_seeds.strip(study, roles, "seeds ladder", shown),
        Panel("causes", "From ST to MT", figure, "one change at a time", _HELP),
    ]
    return [
        Grid("why", cards, row_height="290px"),
        Text("cause", explanation(whole, steps) if count == SEEDS else ending, "finding"),
    ]
