"""Helpers that build Plotly figures as plain dicts, all in one style.

In Plotly's terms, a figure has a list of *traces*, each of which is one set of points, lines or
bars, and a *layout*, which holds the axes, margins and annotations. The `**settings` of these
helpers are further Plotly attributes, which override the defaults.

A *path* is a sequence of (x, y) points joined by straight lines. Arrays of paths have the shape
(paths, points, 2).
"""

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

_TRANSPARENT = "rgba(0,0,0,0)"


def figure(traces: list[Trace], **layout: Any) -> Figure:
    """Return a figure with a transparent background and its legend below the plot."""
    default_layout = {
        "template": {},
        "paper_bgcolor": _TRANSPARENT,
        "plot_bgcolor": _TRANSPARENT,
        "font": {"color": INK, "size": 12},
        "margin": {"l": 6, "r": 6, "t": 6, "b": 6},
        # In a low figure, Plotly's default of 64 pixels pushes the axis title onto the ticks.
        "minreducedheight": 24,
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
    # On a redraw, Plotly gives a trace without a uid the uid of the trace that had its index
    # before. If that came from `mark_live`, a still trace would be mistaken for a live one.
    if any("uid" in trace for trace in traces):
        traces = [{"uid": f"still-{index}"} | trace for index, trace in enumerate(traces)]
    return {"data": traces, "layout": default_layout | layout}


def axis(title: str = "", /, **settings: Any) -> dict[str, Any]:
    """Return the layout of one axis."""
    return {
        "title": {"text": title, "standoff": 4, "font": {"size": 11}},
        "gridcolor": FAINT,
        "zeroline": False,
        "automargin": True,
        "tickfont": {"size": 11},
        "ticklabelstandoff": 3,  # Without it, the zeros of the two axes touch.
        **settings,
    }


def equal_axes() -> dict[str, Any]:
    """Return the layout of two hidden axes with the same scale, so that a square looks square."""
    return {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}


def trace(mode: str, x: ArrayLike, y: ArrayLike, name: str = "", **settings: Any) -> Trace:
    """Return a scatter trace. `mode` is "lines", "markers", "text" or several joined by "+".

    The trace is in the legend only if it has a name. It reacts to the mouse only if the settings
    include `hovertext` or `hovertemplate`.
    """
    base = {"type": "scatter", "mode": mode, "x": x, "y": y, "name": name, "showlegend": bool(name)}
    if "hovertemplate" not in settings:
        base["hoverinfo"] = "text" if "hovertext" in settings else "skip"
    return base | settings


def hide_infeasible(values: Floats) -> Floats:
    """Replace the values of infeasible solutions with NaN, which Plotly does not draw.

    Such a value is a huge penalty, and beside it every other value would look flat.
    """
    return np.where(abs(values) < PENALTY, values, np.nan)


def lines(paths: Floats, colour: str, width: float, name: str = "", **settings: Any) -> Trace:
    """Return one trace that draws all the paths, each followed by a NaN that breaks the line."""
    breaks = np.full((len(paths), 1, 2), np.nan)
    x, y = np.concatenate([paths, breaks], axis=1).reshape(-1, 2).T
    line = {"color": colour, "width": width, **settings.pop("line", {})}
    return trace("lines", x, y, name, line=line, **settings)


def segment(
    start: tuple[float, float], end: tuple[float, float], colour: str, width: float, **settings: Any
) -> Trace:
    """Return a trace of one straight line between two (x, y) points."""
    return lines(np.array([[start, end]]), colour, width, **settings)


def rectangles(centres: Floats, width: float, height: float) -> Floats:
    """Return a closed rectangular path around each (x, y) centre, for `lines` or `filled`."""
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) * [width / 2, height / 2]
    return np.asarray(centres[:, None] + corners)


def filled(paths: Floats, colour: str) -> Trace:
    """Return one trace that fills the inside of each path."""
    return lines(paths, colour, width=0, fill="toself", fillcolor=colour)


def band(x: ArrayLike, one_edge: Floats, other_edge: Floats, colour: str) -> Trace:
    """Return a trace that fills the area between two curves over the same x values."""
    outline = np.column_stack([np.append(x, np.flip(x)), np.append(one_edge, np.flip(other_edge))])
    return filled(outline[None], colour)


def vertical_line(x: float, colour: str, width: float) -> dict[str, Any]:
    """Return a layout shape that is a line across the whole height of the plot."""
    ends = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "line", **ends, "line": {"color": colour, "width": width}}


def mark_live(traces: Iterable[Trace], name: str = "") -> list[Trace]:
    """Mark traces as *live*, which means that their points move while the app plays a run.

    If nothing else in a figure has changed, `boards/web/sketch.js` draws the live traces on a
    canvas, which is much quicker than Plotly's redraw. It knows them by their uid. If one figure
    calls this function several times, each call needs its own `name` to keep the uids distinct.
    """
    return [trace | {"uid": f"live{name}-{index}"} for index, trace in enumerate(traces)]


def legend_below(entries: Sequence[tuple[str, str, str]]) -> dict[str, Any]:
    """Return the layout for a one-line legend that needs less room than Plotly's own.

    Each entry is a symbol such as "■", its colour, and what it means.
    """
    text = "  ".join(
        f"<span style='color:{colour}'>{symbol}</span> {meaning}"
        for symbol, colour, meaning in entries
    )
    legend = caption(text, x=0.5, y=0, yanchor="top", name="key")
    return {"annotations": [legend], "margin": {"l": 2, "r": 2, "t": 2, "b": 20}}


def caption(text: str, x: float = 1, y: float = 1, **settings: Any) -> dict[str, Any]:
    """Return a text annotation. (0, 0) is the plot's lower left corner, and (1, 1) upper right."""
    position = {"xref": "paper", "yref": "paper", "x": x, "y": y, "showarrow": False}
    return {"text": text, "font": {"size": 11}, **position, **settings}


def omission_notice(text: str) -> dict[str, Any]:
    """Return the corner annotation that says what a figure leaves out because there is too much."""
    return caption(text, bgcolor=PAPER, opacity=0.85)


def escape(text: str) -> str:
    """Escape a user's text, so that Plotly reads none of it as a tag, a formula or a template."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")
