"""What a trap's block scores, and where a population's blocks stand."""

from __future__ import annotations

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import BAD, GOOD, LIT, MUTED


def score_figure(scores: Ints, right: int) -> Figure:
    """A block's score by its number of right bits, with a pointer at `right`."""
    pointer = {"symbol": "triangle-down", "size": 16, "color": LIT}
    here = drawing.trace(
        "markers+text",
        [right],
        [scores[right] + 0.75],
        marker=pointer,
        text=["your block"],
        textposition="top center",
    )
    bars = _bars(scores, [str(score) for score in scores])
    return _figure([bars, here], drawing.axis("score", range=[0, scores.max() + 1.6], dtick=1))


def shares_figure(shares: Floats) -> Figure:
    bars = _bars(shares, [words.percent(share) for share in shares])
    return _figure([bars], drawing.axis("share of blocks", range=[0, 1.1], tickformat=".0%"))


def _bars(heights: Floats | Ints, labels: list[str]) -> drawing.Trace:
    return {
        "type": "bar",
        "y": heights,
        "text": labels,
        "textposition": "outside",
        "marker": {"color": [BAD, *[MUTED] * (len(heights) - 2), GOOD]},
        "hoverinfo": "skip",
    }


def _figure(traces: list[drawing.Trace], yaxis: dict[str, object]) -> Figure:
    xaxis = drawing.axis("right bits in the block", dtick=1, showgrid=False)
    return drawing.figure(traces, xaxis=xaxis, yaxis=yaxis, bargap=0.3)
