"""A run as one HTML file that plays without a server or a network."""

from __future__ import annotations

import html
import json
from string import Template

from mfltga_core.base.limits import MEGABYTE
from mfltga_core.boards.explorer.narration import sentence
from mfltga_core.boards.explorer.presenter import Explorer
from mfltga_core.boards.message import asset, describe, script
from mfltga_core.boards.player import Player
from mfltga_core.boards.scene import Block, Scene, Text
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.figures.encoding import plotly_script

_MOST_FRAMES = 90
_MOST_BYTES = 25 * MEGABYTE
_LOOK_AHEAD_SECONDS = 15


def replay_html(explorer: Explorer) -> str:
    """The whole run, in the Explorer's view. One too long to finish soon is cut, and says so."""
    with explorer.lock:
        shown = explorer.comparison
        comparison = Comparison(shown.spec, shown.problems)
        comparison.set_extras(shown.extras)
        reached, look = shown.position, explorer.look
    comparison.approach(Goal(reached))
    whole = comparison.approach(Goal(shown.spec.budget), _LOOK_AHEAD_SECONDS)
    length = comparison.position
    player = Player(comparison)
    camera, seconds = Explorer(player, look), player.seconds_at(length)
    figures: dict[str, str] = {}

    def frame(position: int) -> dict[str, object]:
        comparison.approach(Goal(position))
        snapshots = comparison.snapshots()
        blocks: list[Block] = [
            camera.pictures(snapshots),
            Text("sentence", sentence(comparison, snapshots)),
        ]
        scene, drawn = describe(Scene(blocks))
        figures.update(drawn)
        return {"scene": scene, "status": player.status()}

    last = frame(length)
    count = min(max(_MOST_BYTES // sum(map(len, figures.values())), 2), _MOST_FRAMES)
    positions = sorted(
        {player.evaluations_at(seconds * i / count) for i in range(count)} - {length}
    )
    film = {"frames": [*map(frame, positions), last], "figures": figures, "seconds": seconds}
    spec = comparison.spec
    about = f"population {spec.population:,}, budget {spec.budget:,}, seed {spec.seed}"
    return Template(asset("replay.html")).substitute(
        title=html.escape(" and ".join(task.name for task in comparison.tasks)),
        about=about if whole else f"{about}; only the first {length:,} evaluations",
        style=asset("board.css"),
        plotly=plotly_script(),
        film=json.dumps(film).replace("<", "\\u003c"),
        script=script("replay"),
    )
