"""The foot of the Explorer's Why tab, which compares MT and ST at their best populations.

MT (multitask) has one population for all tasks, and ST (single-task) has one for each. A *ladder*
(`experiments/live/ladder.py`) runs both at several populations. Until the user starts it, all that
shows is one line with a button.
"""

from __future__ import annotations

import functools

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.boards.scene import Block, Choice, Command, Grid, Panel, Row, Text
from mfltga_core.experiments.live.ladder import CHOOSING_SEEDS, JUDGING_SEEDS, ROLES, Ladder
from mfltga_core.experiments.statistics.populations import PopulationCurve
from mfltga_core.figures import words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.experiment.populations import populations_figure

BUTTON_KEY = "ladder"
PANEL_KEY = "populations"

_INVITATION = "MT and ST have the same population here, which may suit one of them better."
_HELP = (
    "The expected cost is the evaluations of all runs, divided by the number of runs that solved "
    "every task. Lower is better. Too small a population stalls, and too large a one is slow.\n\n"
    "A star marks each side's best, and a cross a population at which no run was solved. If none "
    "was solved anywhere, the curves show how far the median run fell short.\n\n"
    f"The curves come from {len(CHOOSING_SEEDS)} seeds. Their lowest points are partly luck, so "
    f"the verdict comes from {len(JUDGING_SEEDS)} other seeds."
)


def press_button(ladder: Ladder, command: Command, shown_population: int) -> None:
    if command.text == "start":
        ladder.start(shown_population)
    elif command.text == "resume":
        ladder.resume()
    elif command.text == "stop":
        ladder.stop()


def ladder_blocks(ladder: Ladder, shown_population: int) -> list[Block]:
    """Return the ladder's blocks. `shown_population` is that of the run on the page."""
    if not ladder.has_population:
        label = ALGORITHMS[ladder.spec.algorithm].label
        return [Text("no ladder", f"{label} has no population to set.", "caption")]
    text = Text("best population", _status(ladder), "plain")
    line = Row("ladder line", [text, *_button(ladder, shown_population)], "banner")
    if ladder.state == "unstarted":
        return [line]
    return [line, Grid("ladder curves", [_panel(ladder, shown_population)], "1fr", "320px")]


def _button(ladder: Ladder, shown_population: int) -> list[Choice]:
    """Return a list with the one button that makes sense at the moment, if any does."""
    if ladder.state == "unstarted":
        option = {"start": "Find each side's best population"}
    elif ladder.state == "running":
        option = {"stop": "Stop"}
    elif shown_population not in ladder.populations[1:-1] and _would_add_rungs(
        ladder, shown_population
    ):
        option = {"start": f"Try around {shown_population:,}"}
    elif ladder.state != "done":
        option = {"resume": "Go on"}
    else:
        return []
    return [Choice(BUTTON_KEY, "Best population", option, chosen=[], style="actions")]


def _would_add_rungs(ladder: Ladder, population: int) -> bool:
    return not set(ladder.rungs_around(population)) <= set(ladder.populations)


def _status(ladder: Ladder) -> str:
    """Return the finding, or say why there is none yet."""
    if ladder.state == "unstarted":
        return _INVITATION
    if ladder.state == "failed":
        return ladder.error
    if ladder.finding and ladder.state == "done":
        return f"{ladder.beaten_optimum_note} {ladder.finding.sentence}".strip()
    if ladder.finding:
        stage = "judging the best populations on other seeds"
        progress = f"{ladder.finding.verdict.seeds} of {len(JUDGING_SEEDS)}"
    else:
        stage = f"trying {len(ladder.populations)} populations"
        progress = (
            f"{ladder.curves[0].seeds if ladder.curves else 0} of {len(CHOOSING_SEEDS)} seeds"
        )
    if ladder.state == "stopped":
        return f"Stopped while {stage}, after {progress}."
    seconds = ladder.seconds_left
    time_left = "" if seconds is None else f", with about {words.duration(seconds)} to go"
    return f"{stage.capitalize()}: {progress}{time_left}…"


def _panel(ladder: Ladder, shown_population: int) -> Panel:
    title = "Each at its best population"
    if not ladder.curves:
        waiting = "Waiting for the first seed…" if ladder.state == "running" else "None has run."
        return Panel(PANEL_KEY, title, waiting, help=_HELP)
    figure = _cached_figure(tuple(ladder.curves), shown_population)
    seeds = words.count(ladder.curves[0].seeds, "seed")
    note = f"{seeds} · budget {ladder.spec.budget:,} · ★ best · click a point to load it"
    return Panel(PANEL_KEY, title, figure, note, _HELP)


# Play builds many scenes a second, while this figure changes only when runs finish.
@functools.lru_cache(maxsize=16)
def _cached_figure(curves: tuple[PopulationCurve, ...], shown_population: int) -> Figure:
    return populations_figure(dict(zip(ROLES, curves, strict=True)), shown_population)
