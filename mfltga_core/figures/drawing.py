"""The pieces that figures are made of."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mfltga_core.base.arrays import PENALTY, Floats
from mfltga_core.figures.palette import FAINT, INK, MUTED, PAPER

Figure = dict[str, Any]
Trace = dict[str, Any]

_CLEAR = "rgba(0,0,0,0)"


def figure(traces: list[Trace], **layout: Any) -> Figure:
    """A figure with a clear background and its legend below."""
    base = {
        "template": {},
        "paper_bgcolor": _CLEAR,
        "plot_bgcolor": _CLEAR,
        "font": {"color": INK, "size": 12},
        "margin": {"l": 6, "r": 6, "t": 6, "b": 6},
        "minreducedheight": 24,  # Plotly's 64 pushes a low panel's axis title onto its ticks
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": MUTED, "font": {"color": INK}},
        "showlegend": any(trace.get("showlegend") for trace in traces),
        "legend": {
            "orientation": "h",
            "xref": "container",
            "yref": "container",
            "x": 0.5,
            "xanchor": "center",
            "y": 0,
            "yanchor": "bottom",
            "font": {"size": 11},
            "itemclick": False,
            "itemdoubleclick": False,
        },
    }
    # Plotly would hand a trace without a uid that of the live one which had its place before.
    if any("uid" in made for made in traces):
        traces = [{"uid": f"still-{place}"} | made for place, made in enumerate(traces)]
    return {"data": traces, "layout": base | layout}


def axis(title: str = "", /, **settings: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 4, "font": {"size": 11}},
        "gridcolor": FAINT,
        "zeroline": False,
        "automargin": True,
        "tickfont": {"size": 11},
        "ticklabelstandoff": 3,  # or the two axes' zeros touch
        **settings,
    }


def equal_axes() -> dict[str, Any]:
    return {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}


def trace(mode: str, x: ArrayLike, y: ArrayLike, name: str = "", **settings: Any) -> Trace:
    """It is in the legend if it has a name, and answers the pointer if it has hover text."""
    made = {"type": "scatter", "mode": mode, "x": x, "y": y, "name": name, "showlegend": bool(name)}
    if "hovertemplate" not in settings:
        made["hoverinfo"] = "text" if "hovertext" in settings else "skip"
    return made | settings


def feasible(values: Floats) -> Floats:
    """Penalties become gaps in a line, or they would flatten all else."""
    return np.where(abs(values) < PENALTY, values, np.nan)


def lines(paths: Floats, colour: str, width: float, name: str = "", **settings: Any) -> Trace:
    """Many paths, of shape (paths, points, 2), as one trace with gaps."""
    gaps = np.full((len(paths), 1, 2), np.nan)
    x, y = np.concatenate([paths, gaps], axis=1).reshape(-1, 2).T
    line = {"color": colour, "width": width, **settings.pop("line", {})}
    return trace("lines", x, y, name, line=line, **settings)


def boxes(centres: Floats, width: float, height: float) -> Floats:
    """Closed paths, for `lines`."""
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) * [width / 2, height / 2]
    return np.asarray(centres[:, None] + corners)


def filled(paths: Floats, colour: str) -> Trace:
    return lines(paths, colour, 0, fill="toself", fillcolor=colour)


def live(traces: Iterable[Trace], name: str = "") -> list[Trace]:
    """Lines, patches and dots that Play may move without Plotly. `name` tells sets apart."""
    return [made | {"uid": f"live{name}-{place}"} for place, made in enumerate(traces)]


def key_below(entries: Sequence[tuple[str, str, str]]) -> dict[str, Any]:
    """Layout for a one-line key of (glyph, colour, meaning), tighter than Plotly's legend."""
    text = "  ".join(
        f"<span style='color:{colour}'>{glyph}</span> {meaning}"
        for glyph, colour, meaning in entries
    )
    key = caption(text, 0.5, 0, yanchor="top", name="key")
    return {"annotations": [key], "margin": {"l": 2, "r": 2, "t": 2, "b": 20}}


def caption(text: str, x: float = 1, y: float = 1, **settings: Any) -> dict[str, Any]:
    """An annotation placed by shares of the plot; by default in its upper right corner."""
    place = {"xref": "paper", "yref": "paper", "x": x, "y": y, "showarrow": False}
    return {"text": text, "font": {"size": 11}, **place, **settings}


def thinning_notice(text: str) -> dict[str, Any]:
    return caption(text, bgcolor=PAPER, opacity=0.85)


def plain(text: str) -> str:
    """Users' text, with nothing left that Plotly would read as a tag, a formula or a template."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")
