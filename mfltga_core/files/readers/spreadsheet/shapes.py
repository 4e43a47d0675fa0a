"""A table's rows as an instance: points, places on the globe, an edge list or a matrix."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_VERTICES
from mfltga_core.files.readers.cells import is_missing, truth
from mfltga_core.files.readers.column_roles import Roles, could_be_clusters, could_be_weights
from mfltga_core.files.readers.draft import Draft
from mfltga_core.files.readers.edges import UNWEIGHTED, Edge, weights_of
from mfltga_core.files.readers.matrices import settled_matrix
from mfltga_core.files.readers.names import cell_text, look_alikes, same_spelling
from mfltga_core.files.readers.numbers import Numbers, as_degrees, is_number
from mfltga_core.files.readers.options import Outline, ReadOptions
from mfltga_core.files.readers.spreadsheet.layout import SHAPES, Layout, label_column
from mfltga_core.files.readers.tsplib.sections import Piece, quoted
from mfltga_core.problems.graphs.graph import check_vertex_count

_NO_EDGE = {"-", "–", "—", "inf", "infinity", "∞"}
_TOO_MANY = f"The table has too many vertices; the limit is {MAX_VERTICES:,}."


def read_table(layout: Layout, options: ReadOptions, outline: Outline) -> Draft:
    try:
        return _draft(layout, options)
    finally:
        layout.describe(outline)


def _draft(layout: Layout, options: ReadOptions) -> Draft:
    roles, lead = layout.roles, f"Line {layout.header.line}: "
    _refuse_problems(roles, lead)
    if not layout.shape or not roles.places.keys() >= {*SHAPES.get(layout.shape, ())}:
        raise roles.refusal(
            f"{lead}the table is not understood. It needs x and y, latitude and longitude, from "
            "and to, or a matrix with names; --columns x=NAME,y=NAME says which is which."
        )
    read = {"edges": _edge_list, "matrix": _matrix}.get(layout.shape, _points)
    draft = read(layout, options)
    draft.notices[:0] = roles.notices()
    role = "from_cluster=NAME,to_cluster" if layout.shape == "edges" else "cluster"
    draft.no_clusters = str(
        roles.refusal(f"No column names the clusters: try --columns {role}=NAME.")
    )
    return draft


def _refuse_problems(roles: Roles, lead: str) -> None:
    for problem in roles.problems:
        raise roles.refusal(lead + problem[0].lower() + problem[1:])


def _columns(layout: Layout) -> defaultdict[str, list[Piece]]:
    """The cells of each role, in a table with a row for each vertex."""
    columns: defaultdict[str, list[Piece]] = defaultdict(list)
    count = 0
    for count, row in enumerate(layout.rows(), start=1):
        if count > MAX_VERTICES:
            raise InputError(_TOO_MANY)
        for role, place in layout.roles.places.items():
            columns[role].append(Piece(row.cells[place], row.line))
    check_vertex_count(count)
    return columns


def _points(layout: Layout, options: ReadOptions) -> Draft:
    columns = _columns(layout)
    draft = Draft([])
    draft.names = [cell_text(cell.text) for cell in columns["name"]]
    pairs = list(zip(*(columns[axis] for axis in SHAPES[layout.shape]), strict=True))
    if layout.shape == "places":
        draft.degrees = np.array(
            [[_degrees(a, "latitude", 90), _degrees(b, "longitude", 360)] for a, b in pairs]
        )
    else:
        cells = (([x.text, y.text], x.line) for x, y in pairs)
        numbers = Numbers(cells, options.decimal, layout.grid.delimiter)
        draft.points = np.array([[numbers.read(x, "x"), numbers.read(y, "y")] for x, y in pairs])
        draft.notices += numbers.notices
    return _described(draft, columns, options)


def _degrees(cell: Piece, meaning: str, most: int) -> float:
    if not abs(value := as_degrees(cell.text)) <= most:
        swapped = " Are latitude and longitude swapped?" if abs(value) <= 180 else ""
        raise cell.error(
            f"a {meaning} is a number of degrees up to {most}, not {cell.quoted()}.{swapped}"
        )
    return value


def _described(draft: Draft, columns: Mapping[str, Sequence[Piece]], options: ReadOptions) -> Draft:
    """With each vertex's cluster, and the source."""
    cells = columns["cluster"]
    draft.labels = _labels(cells, [f"vertex {n}" for n in range(len(cells))])
    draft.source = _source(columns["source"]) if options.source is None else None
    return draft


def _labels(cells: Sequence[Piece], owners: Sequence[str]) -> list[str]:
    texts = [cell_text(cell.text) for cell in cells]
    given = {text for text in texts if not is_missing(text)}
    numbered = bool(given) and all(map(is_number, given))
    for cell, text, owner in zip(cells, texts, owners, strict=True):
        if not text or (numbered and is_missing(text)):
            raise cell.error(f"{owner} is not in any cluster.")
    spelling = same_spelling(texts)
    return [spelling[text] for text in texts]


def _source(cells: Sequence[Piece]) -> int | None:
    source = None
    for vertex, cell in enumerate(cells):
        marked = truth(cell_text(cell.text))
        if marked is None:
            raise cell.error(
                f"source must be 1 for the source and 0 or empty elsewhere, not {cell.quoted()}."
            )
        if marked and source is not None:
            raise cell.error(f"line {cells[source].line} already marks the source.")
        if marked:
            source = vertex
    return source


def _edge_list(layout: Layout, options: ReadOptions) -> Draft:
    roles, places = layout.roles, layout.roles.places
    if ("from_cluster" in places) != ("to_cluster" in places):
        raise roles.refusal(
            "Only one end has a cluster: --columns from_cluster=NAME,to_cluster=NAME names both."
        )
    first_seen: dict[str, Piece] = {}
    clusters: dict[tuple[str, str], Piece] = {}
    for cells, line, _ in layout.rows():
        for end in SHAPES["edges"]:
            name = cells[places[end]]
            if name not in first_seen:
                first_seen[name] = Piece(name, line)
            label = cells[places[f"{end}_cluster"]] if f"{end}_cluster" in places else ""
            if label and (name, label) not in clusters:
                clusters[name, label] = Piece(label, line)
        if len(first_seen) > 2 * MAX_VERTICES or len(clusters) > 4 * MAX_VERTICES:
            raise InputError(_TOO_MANY)
    vertex_of = _vertices(first_seen)
    names = list(dict.fromkeys(vertex_of.values()))
    check_vertex_count(len(names))
    draft = Draft(_end_labels(clusters, vertex_of, first_seen) if "to_cluster" in places else [])
    draft.names = names
    draft.notices += look_alikes(names, "vertices")
    edges = _edges(layout, vertex_of, options, draft.notices)
    draft.weights = weights_of(list[Hashable](names), edges, draft.notices)
    return draft


def _vertices(first_seen: dict[str, Piece]) -> dict[str, str]:
    """The name of the vertex that each cell stands for."""
    texts = {cell: cell_text(cell) for cell in first_seen}
    given = [text for text in texts.values() if not is_missing(text)]
    numbered = bool(given) and all(map(is_number, given))
    for cell, text in texts.items():
        if not text or (numbered and is_missing(text)):
            raise first_seen[cell].error("one end of the edge is missing.")
    spelling = same_spelling(texts.values())
    return {cell: spelling[text] for cell, text in texts.items()}


def _end_labels(
    clusters: dict[tuple[str, str], Piece], vertex_of: dict[str, str], first_seen: dict[str, Piece]
) -> list[str]:
    owners, cells = [vertex_of[name] for name, _ in clusters], list(clusters.values())
    found: dict[str, tuple[str, Piece]] = {}
    for owner, cell, label in zip(
        owners, cells, _labels(cells, list(map(quoted, owners))), strict=True
    ):
        if (earlier := found.setdefault(owner, (label, cell)))[0] != label:
            raise cell.error(
                f"{quoted(owner)} is in the cluster {cell.quoted()}, but on line {earlier[1].line} "
                f"it is in {earlier[1].quoted()}."
            )
    for name, owner in vertex_of.items():
        if owner not in found:
            raise first_seen[name].error(f"{quoted(owner)} is not in any cluster.")
    return [found[owner][0] for owner in dict.fromkeys(vertex_of.values())]


def _edges(
    layout: Layout, vertex_of: dict[str, str], options: ReadOptions, notices: list[str]
) -> Iterator[Edge]:
    roles = layout.roles
    one, other, weight = (roles.places.get(role, -1) for role in ("from", "to", "weight"))
    if weight < 0:
        if "weight" not in options.columns and roles.able(could_be_weights):
            raise roles.refusal(
                "Several columns could be the weight. Choose with --columns weight=NAME."
            )
        notices.append(UNWEIGHTED)
    column = (([row.cells[weight]], row.line) for row in layout.rows() if weight >= 0)
    numbers = Numbers(column, options.decimal, layout.grid.delimiter)
    for cells, line, _ in layout.rows():
        value = 1.0 if weight < 0 else _weight(Piece(cells[weight], line), numbers)
        yield vertex_of[cells[one]], vertex_of[cells[other]], value, False
    notices += numbers.notices


def _weight(cell: Piece, numbers: Numbers) -> float:
    if (weight := numbers.read(cell, "a weight")) < 0:
        raise cell.error(f"the weight {cell.quoted()} is negative.")
    return weight


def _matrix(layout: Layout, options: ReadOptions) -> Draft:
    columns, roles = [cell_text(name) for name in layout.roles.columns], layout.roles
    first = label_column(layout.header.cells, layout.first_rows) or 0
    place_of = {name.casefold(): place for place, name in enumerate(columns) if place != first}
    place_of |= {name: place for place, name in enumerate(columns) if place != first}
    places: dict[int, str] = {}
    for cells, line, _ in islice(layout.rows(), MAX_VERTICES + 1):
        name = cell_text(cells[first])
        if (place := place_of.get(name, place_of.get(name.casefold()))) is None or place in places:
            cause = "has no column" if place is None else "comes twice"
            raise InputError(f"Line {line}: in the matrix, the row {quoted(name)} {cause}.")
        places[place] = name
    check_vertex_count(len(places))
    roles.set_aside([first, *places])
    roles.find("cluster", "source")
    if options.clusters is None:
        roles.find_by_values("cluster", could_be_clusters)
    _refuse_problems(roles, f"Line {layout.header.line}: ")
    for place in roles.able(could_be_weights):
        raise InputError(
            f"The matrix has a column {quoted(columns[place])} but no such row. Is it cut off?"
        )

    def weight_rows() -> Iterator[tuple[list[str], int]]:
        return (([row.cells[place] for place in places], row.line) for row in layout.rows())

    numbers = Numbers(weight_rows(), options.decimal, layout.grid.delimiter)
    weights = np.empty((len(places), len(places)))
    for vertex, (cells, line) in enumerate(weight_rows()):
        cells[vertex] = "0"
        weights[vertex] = _weight_row(cells, line, numbers)
    draft = _described(Draft([]), _columns(layout), options)
    draft.names, draft.notices = list(places.values()), numbers.notices
    draft.weights = settled_matrix(
        weights, options.zero_is_missing, options.zero_is_edge, draft.notices, True
    )
    return draft


def _weight_row(cells: list[str], line: int, numbers: Numbers) -> Floats:
    if numbers.mark == "." and "_" not in "".join(cells):  # Python would read 1_0 as 10
        with suppress(ValueError):
            values = np.array([cell or "inf" for cell in cells], np.float64)
            if (values >= 0).all():
                return values
    absent = (is_missing(cell) or cell.casefold() in _NO_EDGE for cell in cells)
    return np.array(
        [
            math.inf if gone else _weight(Piece(cell, line), numbers)
            for cell, gone in zip(cells, absent, strict=True)
        ]
    )
