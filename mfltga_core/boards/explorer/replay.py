"""Writes a run as one HTML file that plays without a server or a network.

The file holds a "film": the Explorer's scenes at evenly spaced moments of the run. The board's own
JavaScript plays them, driven by `web/replay.js`.
"""

from __future__ import annotations

import html
import json
from string import Template
from typing import Any

from mfltga_core.base.limits import MEGABYTE
from mfltga_core.boards.assets import inline_import_map, read_asset
from mfltga_core.boards.explorer.narration import narrate
from mfltga_core.boards.explorer.presenter import Explorer
from mfltga_core.boards.message import STAND_IN_COLOURS, SceneEncoder
from mfltga_core.boards.player import Player
from mfltga_core.boards.scene import Block, Scene, Text
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.figures.encoding import plotly_script

_MOST_FRAMES = 90
_FEWEST_FRAMES = 2
_MOST_BYTES = 25 * MEGABYTE  # Large figures get fewer frames, to keep the film near this size.
_LOOK_AHEAD_SECONDS = 15  # How long the run may go on beyond what the user has seen.


def replay_html(explorer: Explorer) -> str:
    """Return the page that replays the whole run, in the view that the Explorer shows.

    A run that is too long to finish soon is cut short, and the page says so.
    """
    # The film is made from a new copy of the run, so the user's own stays where it is.
    with explorer.lock:
        shown = explorer.comparison
        comparison = Comparison(shown.spec, shown.problems)
        comparison.set_extras(shown.extras)
        seen_evaluations = shown.position
        look = explorer.display_options
    spec = comparison.spec
    comparison.approach(Goal(seen_evaluations))
    is_whole = comparison.approach(Goal(spec.budget), _LOOK_AHEAD_SECONDS)

    about = f"population {spec.population:,}, budget {spec.budget:,}, seed {spec.seed}"
    if not is_whole:
        about += f"; only the first {comparison.position:,} evaluations"
    player = Player(comparison)
    film = _record_film(Explorer(player, look), player)
    return Template(read_asset("replay.html")).substitute(
        title=html.escape(" and ".join(task.name for task in comparison.tasks)),
        about=about,
        style=read_asset("board.css"),
        plotly=plotly_script(),
        # A "</script>" in a task's name must not end the element that holds the film.
        film=json.dumps(film).replace("<", "\\u003c"),
        import_map=inline_import_map(),
    )


def _record_film(explorer: Explorer, player: Player) -> dict[str, Any]:
    """Record the run from its start up to where it stands."""
    comparison = explorer.comparison
    end = comparison.position
    seconds = player.seconds_at(end)
    encoder = SceneEncoder()

    def record_frame(evaluations: int) -> dict[str, object]:
        comparison.approach(Goal(evaluations))
        snapshots = comparison.snapshots()
        blocks: list[Block] = [
            explorer.pictures(snapshots),
            Text("sentence", narrate(comparison, snapshots)),
            *explorer.further_pictures(snapshots),
        ]
        return {"scene": encoder.encode(Scene(blocks)), "status": player.status()}

    # The last frame is recorded first, because its size decides how many frames will fit.
    last_frame = record_frame(end)
    frame_bytes = sum(map(len, encoder.figures().values()))
    count = min(max(_MOST_BYTES // frame_bytes, _FEWEST_FRAMES), _MOST_FRAMES)
    moments = {player.evaluations_at(seconds * frame / count) for frame in range(count)}
    earlier_frames = [record_frame(evaluations) for evaluations in sorted(moments - {end})]
    return {
        "frames": [*earlier_frames, last_frame],
        "figures": encoder.figures(),
        "seconds": seconds,
        "standIns": STAND_IN_COLOURS,
    }
