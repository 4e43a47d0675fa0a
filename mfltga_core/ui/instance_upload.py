"""Uploading an instance. A file that leaves a choice is shown first, for the user to correct."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.boards.scene import Grid, Panel, Static, Table
from mfltga_core.figures import words
from mfltga_core.figures.solution.graph import graph_figure
from mfltga_core.figures.solution.picture import solution_figure
from mfltga_core.files.readers.instances import parse_instance
from mfltga_core.files.readers.options import ChoiceError, Doubt, Outline, ReadOptions
from mfltga_core.files.readers.spreadsheet.layout import SHAPES
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.problem import Problem
from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.uploads import take_upload

_KINDS = {"points": "Points", "places": "Latitude and longitude", "edges": "Edges"}
_OF_A_VERTEX = ("cluster", "name", "source")
_OTHER_ROLES = {
    "points": _OF_A_VERTEX,
    "places": _OF_A_VERTEX,
    "edges": ("weight", "from_cluster", "to_cluster"),
    "matrix": ("cluster", "source"),
    "network": ("weight", *_OF_A_VERTEX),
}
_FLAGS = {
    r"--columns [\w=,]+=NAME|--columns": "the menus",
    "--clusters K": "“Clusters to form”",
    "--decimal": "“Decimal mark”",
    "--sheet": "“Sheet”",
    "--text-encoding": "“Text encoding”",
    r"--zero-is-\w+": "“A zero in a matrix”",
}
_MOST_COLUMNS = 12


@dataclass
class _Review:
    content: bytes
    name: str
    accepted: Problem | None = None


def upload_instance(key: str, label: str) -> Problem | None:
    """The instance in a new upload, once nothing about it is in doubt."""
    box, slot = st.container(), f"review of {key}"
    always = st.checkbox("Show how it is read", key=f"{key} review")

    def read(content: bytes, name: str) -> Problem | None:
        with suppress(ChoiceError):
            graph = parse_instance(content, name)
            if not (always or any(isinstance(notice, Doubt) for notice in graph.notices)):
                return graph
        st.session_state[slot] = _Review(content, name)
        return None

    with box:
        graph = take_upload(key, label, read)
    review: _Review | None = st.session_state.get(slot)
    if review and review.accepted:
        del st.session_state[slot]
        return review.accepted
    if review:
        dialog = st.dialog(
            "How to read it", width="large", on_dismiss=lambda: st.session_state.pop(slot, None)
        )
        dialog(_review)(review)
    return graph


def _review(review: _Review) -> None:
    rows, (choices, result) = st.container(), st.columns(2, gap="medium")
    with choices:
        kinds, roles, more = st.container(), st.container(), st.container()
    early: dict[str, Any] = {
        name: st.session_state.get(f"review {name}") or None for name in ("sheet", "text_encoding")
    }
    outline = Outline()
    with suppress(InputError):
        parse_instance(review.content, review.name, ReadOptions(**early), outline)
    shape = outline.shape or "points"
    if shape in _KINDS:
        shape = kinds.radio(
            "Each row holds",
            list(_KINDS),
            list(_KINDS).index(shape),
            _KINDS.__getitem__,
            horizontal=True,
        )
    with roles:
        columns = _role_menus(outline, shape)
    with more:
        options = _other_options(outline, shape) | early
    if outline.rows:
        header = outline.columns[: min(_MOST_COLUMNS, max(map(len, outline.rows)))]
        cells = [[*row, *[""] * len(header)][: len(header)] for row in outline.rows]
        with rows:
            board(
                Static([Table("first rows", header, cells, len(header))], review.name), "first rows"
            )
    with result:
        try:
            options["columns"] = columns
            graph = parse_instance(review.content, review.name, ReadOptions(**options))
        except InputError as error:
            st.warning(_in_the_dialogs_words(str(error)))
            return
        board(Static([Grid("reading", [_picture(graph)], "1fr", "300px")], graph.digest), "reading")
        for notice in graph.notices:
            st.caption(_in_the_dialogs_words(notice))
        if st.button("Use it", type="primary"):
            review.accepted = graph
            st.rerun()


def _picture(problem: Problem) -> Panel:
    if isinstance(problem, ClusteredGraph):
        title, figure = words.graph_size(problem), graph_figure(problem)
    else:
        title, figure = (
            words.count(problem.length, "bit"),
            solution_figure(problem, 0 * problem.cardinalities),
        )
    return Panel("reading", f"{problem.name} · {title}", figure)


def _in_the_dialogs_words(message: str) -> str:
    for flag, label in _FLAGS.items():
        message = re.sub(flag, label, message)
    return session.as_text(message)


def _role_menus(outline: Outline, shape: str) -> dict[str, str]:
    chosen, places, names = {}, st.columns(3), list(outline.columns)
    for turn, role in enumerate((*SHAPES.get(shape, ()), *_OTHER_ROLES.get(shape, ()))):
        guess = outline.roles.get(role)
        chosen[role] = places[turn % 3].selectbox(
            role.replace("_", " ").capitalize(),
            names,
            names.index(guess) if guess in names else None,
            placeholder="none",
        )
    return {role: column or "" for role, column in chosen.items()}


def _other_options(outline: Outline, shape: str) -> dict[str, Any]:
    """Only those that this kind of file has a use for."""
    options: dict[str, Any] = {}
    places = iter(st.columns(3) * 2)
    if shape == "bits":
        return {"optimum": next(places).number_input("Optimum", value=None, help="If you know it.")}
    options["clusters"] = next(places).number_input(
        "Clusters to form", min_value=1, value=None, help="Where the file names none."
    )
    options["source"] = (
        next(places).text_input("Source vertex", help="A number from 0, or a name.") or None
    )
    if shape not in ("tsplib", "places"):
        options["decimal"] = next(places).selectbox(
            "Decimal mark", ["point", "comma"], None, placeholder="guess"
        )
    if len(outline.sheets) > 1:
        next(places).selectbox(
            "Sheet", outline.sheets, None, key="review sheet", placeholder="the first table"
        )
    elif outline.encoding or st.session_state.get("review text_encoding"):
        next(places).text_input(
            "Text encoding", key="review text_encoding", placeholder=outline.encoding
        )
    if shape in ("tsplib", "matrix"):
        zero = next(places).selectbox(
            "A zero in a matrix", ["is an edge", "is missing"], None, placeholder="guess"
        )
        options |= {"zero_is_edge": zero == "is an edge", "zero_is_missing": zero == "is missing"}
    if shape == "tsplib":
        options["unrounded"] = st.checkbox(
            "Do not round distances", help="TSPLIB's weight types round them."
        )
    return options
