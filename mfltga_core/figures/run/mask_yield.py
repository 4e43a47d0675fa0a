"""A bar chart of which kinds of mask make a crossover succeed.

A *mask* is a set of genes that a crossover swaps between two parents. The swap is *kept* only if it
gives a better solution. The *yield* of a kind of mask is the share of its tries that were kept.
"""

from __future__ import annotations

from collections.abc import Mapping

from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import GOOD


def yield_figure(tally: Mapping[str, tuple[int, int]]) -> Figure:
    """Draw a bar for each kind of mask. `tally` maps its name to the numbers kept and tried."""
    shares = []
    labels = []
    for kept, tried in tally.values():
        share = kept / max(tried, 1)
        shares.append(share)
        labels.append(f"{words.percent(share)} of {tried:,}" if tried else "none was offered")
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
    x_end = max(0.4, 1.3 * max(shares))  # This leaves room for the label of the longest bar.
    return drawing.figure(
        [bars],
        xaxis=drawing.axis("share kept", range=[0, x_end], tickformat=".0%"),
        yaxis=drawing.axis(autorange="reversed", tickfont={"size": 13}, ticklabelstandoff=8),
        bargap=0.55,
    )
