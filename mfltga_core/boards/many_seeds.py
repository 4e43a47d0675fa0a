"""A study on a board: its verdict, its Stop button and its strip of seeds."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from mfltga_core.boards.scene import Choice, Command, Panel
from mfltga_core.experiments.live.roles import Role, short_label
from mfltga_core.experiments.live.study import SEEDS, Study
from mfltga_core.experiments.statistics.verdict import Side
from mfltga_core.figures import words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.experiment.races import seeds_figure

_HELP = (
    "The same comparison with other seeds: a dot for each, and a line at the median. Further left "
    "is better. A cross spent its budget without solving every task.\n\n"
    "The verdict sets every run of one against every run of the other, and gives the median "
    "ratio with its interval. Before the last seed it asks for far stronger evidence."
)


def act(study: Study, command: Command) -> bool:
    """False if the command is not for the study."""
    if command.action == "study":
        study.stop() if command.text == "stop" else study.start()
    return command.action == "study"


def switch(study: Study) -> list[Choice]:
    if study.state == "done":
        return []
    begun = "Go on" if study.seconds_left is not None else f"Run {SEEDS} seeds"
    option = {"stop": "Stop"} if study.state == "running" else {"start": begun}
    return [Choice("study", "Many seeds", option, [], "actions")]


def verdict_text(study: Study, rivals: Sequence[str]) -> str:
    verdicts = [study.verdict(Role.MT, rival) for rival in rivals]
    if all(verdict.seeds == SEEDS for verdict in verdicts) or any(v.stands for v in verdicts):
        first, *rest = (verdict.sentence for verdict in verdicts)
        return " ".join([first, *(s.replace(f"Over {SEEDS} seeds MT", "MT") for s in rest)])
    return hold_up(study) or (
        verdicts[0].sentence if verdicts[0].seeds else f"Running {SEEDS} seeds…"
    )


def hold_up(study: Study) -> str:
    """Why no runs are coming in, if that is so."""
    if study.state == "asking":
        seconds = study.seconds_left
        cost = "may take long" if seconds is None else f"need about {words.duration(seconds)} more"
        return f"One seed is an anecdote, but with these settings {SEEDS} {cost}."
    return {"failed": study.error, "stopped": "Stopped before there was a verdict."}.get(
        study.state, ""
    )


def strip(
    study: Study, roles: Sequence[str], key: str = "seeds", shown: int | None = None, rows: int = 1
) -> Panel:
    """With `shown`, the seed on show, a click sends another."""
    count = study.finished(*roles)
    if not count:
        waiting = "Waiting for the first seed…" if study.state == "running" else "None has run."
        return Panel(key, "Every seed", waiting, "", _HELP, rows)
    sides = tuple(study.sides(*roles))
    figure = _strip_figure(tuple(roles), sides, tuple(study.seeds), shown)
    note = f"{count} of {SEEDS} seeds" + ("" if shown is None else " · click one to load it")
    return Panel(key, "Every seed", figure, note, _HELP, rows)


@functools.lru_cache(maxsize=16)  # it stands still while a run plays
def _strip_figure(
    roles: tuple[str, ...], sides: tuple[Side, ...], seeds: tuple[int, ...], shown: int | None
) -> Figure:
    labels = {role: short_label(role) for role in roles}
    return seeds_figure(dict(zip(roles, sides, strict=True)), labels, seeds, shown)
