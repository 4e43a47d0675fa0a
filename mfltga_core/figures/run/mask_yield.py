"""How often each kind of mask is kept."""

from __future__ import annotations

from collections.abc import Mapping

from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import GOOD


def yield_figure(tally: Mapping[str, tuple[int, int]]) -> Figure:
    """`tally` gives the masks kept and tried of each kind."""
    shares = [kept / max(tried, 1) for kept, tried in tally.values()]
    labels = [
        f"{words.percent(share)} of {tried:,}" if tried else "none was offered"
        for share, (_, tried) in zip(shares, tally.values(), strict=True)
    ]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": shares,
        "y": list(tally),
        "text": labels,
        "textposition": "outside",
        "marker": {"color": GOOD},
        "hoverinfo": "skip",
    }
    return drawing.figure(
        [bars],
        xaxis=drawing.axis("share kept", range=[0, max(0.4, 1.3 * max(shares))], tickformat=".0%"),
        yaxis=drawing.axis(autorange="reversed", tickfont={"size": 13}, ticklabelstandoff=8),
        bargap=0.55,
    )
